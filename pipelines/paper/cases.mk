# What `make paper` runs. The 2D cases have the paper's size at either scale.
#
# For a run NAME, paper_NAME_coarse is the case and the flags of knmesh-coarse. A refined run has
# paper_NAME_map and paper_NAME_refined, and takes its sensors from the run paper_NAME_source.

paper_cavity_coarse := examples/paper-cavity.toml
paper_cavity_reference := fakhari

paper_cylinder-100_coarse := examples/paper-cylinder-100.toml
paper_cylinder-1000_coarse := examples/paper-cylinder-1000.toml
# From 4 radii before the centre to 10 behind it, and 4 to either side.
paper_cylinder-100_view := --zoom 1.3333,8.3333,0.25,4.25
paper_cylinder-1000_view := $(paper_cylinder-100_view)
paper_cylinder-100_reference := vorticity
paper_cylinder-1000_reference := vorticity

paper_sphere_small := --set domain.resolution=8 --set model.lattice_velocity=0.06
paper_sphere-75_coarse := examples/paper-sphere-75.toml $(paper_sphere_$(SCALE))
paper_sphere-1887_coarse := examples/paper-sphere-1887.toml $(paper_sphere_$(SCALE))
paper_sphere-75_view := --zoom 2,16,2,6
paper_sphere-1887_view := $(paper_sphere-75_view)
paper_sphere-75_reference := vorticity
paper_sphere-1887_reference := vorticity

paper_riemann_coarse := examples/riemann.toml
paper_riemann_view := --zoom 0.25,0.75,0.25,0.75
paper_riemann_reference := density_gradient

paper_droplet_coarse := examples/droplet.toml
paper_droplet_style := --contour 0.45
paper_droplet_reference := density_gradient

paper_uniform-50_coarse := examples/cavity.toml --set domain.resolution=50
paper_uniform-200_coarse := examples/cavity.toml --set domain.resolution=200

# Both start from rest. With the paper's 27,672 effective cells, no cell would be left on level 0.
paper_adaptive-3_source := uniform-50
paper_adaptive-3_map := --base 50 --levels 3 --budget 10000
paper_adaptive-3_refined := --adapt
paper_adaptive-5_source := uniform-50
paper_adaptive-5_map := --base 50 --levels 5 --budget 20000 --wall-buffer 0
paper_adaptive-5_refined := --adapt --set time.end=30

# The 3D cavity. Its transient is 40 time units at the small scale, and 100 at the full one.
paper_cube_small := --set domain.resolution=96 --set model.lattice_velocity=0.1 --set time.end=40
paper_cube_full := --set time.end=100
paper_cube_coarse := examples/paper-cavity3d.toml $(paper_cube_$(SCALE)) --set time.average_from=
paper_cube_start = --from $(PAPER)/runs/cube.coarse.h5

paper_cube-512_source := cube
paper_cube-512_small := --steps 10
paper_cube-512_full := --set time.end=450 --set time.average_from=300
paper_cube-512_refined := $(paper_cube_start) $(paper_cube-512_$(SCALE))

paper_cube-128_source := cube
paper_cube-128_map := --base 32 --levels 3 --budget 520000
paper_cube-128_refined := $(paper_cube_start) --set time.end=105 --set time.average_from=5

# The run whose means are shown.
paper_averaged := $(if $(filter full,$(SCALE)),cube-512,cube-128)

# The runs that take the launcher.
$(foreach run,sphere-75 sphere-1887 cube cube-512 cube-128,$(eval paper_large_$(run) := yes))

# For the estimate: a name, then a case with its flags. A mesh that is still to be made stands as its
# budget and the uniform grid of its finest level.
paper_costs := $(foreach run,cavity cylinder-100 cylinder-1000 riemann droplet uniform-200 sphere-75 \
  sphere-1887 cube,'$(run) 0 $(paper_$(run)_coarse)') \
  'adaptive-3 10000 $(paper_uniform-200_coarse)' \
  'adaptive-5 20000 examples/cavity.toml --set domain.resolution=800 --set time.end=30' \
  $(if $(filter full,$(SCALE)),'cube-512 9000000 examples/paper-cavity3d.toml --set domain.resolution=512', \
  'cube-128 520000 $(paper_cube_coarse) --set domain.resolution=128 --set time.end=105')
