target_sources(pbf_reports PRIVATE
  answer.c
  caveats.c
  findings.c
  markup.c
  page.c
  set_up.c
  tables.c
)
pbf_embed(pbf_reports page_style style.css reports/html/style.h)
