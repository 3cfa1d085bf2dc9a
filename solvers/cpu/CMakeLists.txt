target_sources(pbf_solvers PRIVATE
  cell_grid.c
  fluid.c
  grid_hash.c
  naive.c
  openmp.c
  passes.c
  sorted_grid.c
)
