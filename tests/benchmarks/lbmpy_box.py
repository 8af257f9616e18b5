"""The benchmark's box in lbmpy, which generates waLBerla's kernels.

It has 200^3 cells of D3Q27 in float, with Smagorinsky's model, on two threads. Only the kernel is
timed, without walls. It prints the MLUPS of the fastest collision and streaming pattern.
"""

import itertools
import time
from typing import Any, Callable

import numpy as np
import pystencils as ps
from lbmpy import (LBMConfig, LBMOptimisation, LBStencil, Method, Stencil, SubgridScaleModel,
                   create_lb_function)
from lbmpy.advanced_streaming import Timestep, is_inplace

CELLS = 200
THREADS = 2
STEPS = 20
RATE = 1 / 0.56


def kernel_options() -> Any:
    options = ps.CreateKernelConfig(target=ps.Target.CurrentCPU, default_dtype="float32")
    options.cpu.openmp.enable = True
    options.cpu.openmp.num_threads = THREADS
    options.cpu.vectorize.enable = True
    options.cpu.vectorize.assume_inner_stride_one = True
    return options


def pair_of_steps(method: Any, pattern: str) -> Callable[[], None]:
    stencil = LBStencil(Stencil.D3Q27)
    data = ps.create_data_handling((CELLS,) * 3)
    names = ["src"] if is_inplace(pattern) else ["src", "dst"]
    fields = [data.add_array(name, stencil.Q, dtype=np.float32, layout="fzyx", alignment=64)
              for name in names]
    for name in names:
        # Populations are stored less their weights. Zeros would be an easy case.
        data.fill(name, 1e-4, ghost_layers=True)
    # Its central moments, with all higher rates at 1, are the nearest to a regularised collision.
    kernels = [
        create_lb_function(
            lbm_config=LBMConfig(stencil=stencil, method=method, relaxation_rate=RATE,
                                 compressible=method != Method.SRT,
                                 subgrid_scale_model=(SubgridScaleModel.SMAGORINSKY, 0.14),
                                 streaming_pattern=pattern, timestep=timestep),
            lbm_optimisation=LBMOptimisation(symbolic_field=fields[0],
                                             symbolic_temporary_field=fields[-1], cse_global=True),
            config=kernel_options())
        for timestep in (Timestep.EVEN, Timestep.ODD)]

    def step_twice() -> None:
        for kernel in kernels:
            data.run_kernel(kernel)
            if len(names) == 2:
                data.swap(*names)

    return step_twice


def mlups(step_twice: Callable[[], None]) -> float:
    step_twice()
    start = time.perf_counter()
    for _ in range(STEPS // 2):
        step_twice()
    return 1e-6 * STEPS * CELLS**3 / (time.perf_counter() - start)


if __name__ == "__main__":
    ways = itertools.product((Method.SRT, Method.CENTRAL_MOMENT), ("aa", "esotwist", "pull"))
    print(max(mlups(pair_of_steps(method, pattern)) for method, pattern in ways))
