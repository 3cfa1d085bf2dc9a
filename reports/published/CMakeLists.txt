target_sources(pbf_reports PRIVATE
  beside.c
  counterpart.c
  guess.c
  published.c
  remarks.c
)
pbf_embed(pbf_reports shipped_tables published.csv reports/published/published.h)
