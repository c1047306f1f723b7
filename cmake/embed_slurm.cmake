# Compiles the templates of slurm/ into the program, so that `submit` works wherever it is copied.
foreach(launcher mpirun srun)
  set(template "${PROJECT_SOURCE_DIR}/slurm/${launcher}.sbatch")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${template}")
  file(READ "${template}" script)
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/embedded/${launcher}.sbatch.inc"
       CONTENT "R\"sbatch(@script@)sbatch\"\n" @ONLY)
endforeach()
