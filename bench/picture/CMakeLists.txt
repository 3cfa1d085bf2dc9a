target_sources(pbf_bench PRIVATE
  canvas.c
  daylight.c
  picture.c
  speed_scale.c
  viewpoint.c
)
