"""Runs the benchmarks named, or all but `paper`."""

import argparse

import circular
import metric
import offline
import online
import teukolsky

BENCHMARKS = {
    function.__name__: function
    for function in (
        offline.released,
        offline.solver,
        offline.solver_full,
        offline.threads,
        offline.kernel,
        offline.scaling,
        offline.checkpoints,
        offline.whole_signal,
        offline.stress,
        offline.paper,
        teukolsky.kerr,
        teukolsky.kerr_solver,
        teukolsky.kerr_kernel,
        teukolsky.kerr_scaling,
        circular.kerr_circular,
        metric.metric,
        metric.metric_solver,
        metric.metric_kernel,
        metric.metric_scaling,
        metric.second_order,
        metric.gravity,
        online.imr,
        online.dressing,
        online.short_dressing,
        online.through_bilby,
        online.waveform,
        online.samples,
        online.first_call,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/benchmark/run",
        description=__doc__,
        epilog="\n".join(f"{name:14} {run.__doc__}" for name, run in BENCHMARKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME")
    names = parser.parse_args().names or [name for name in BENCHMARKS if name != "paper"]
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {', '.join(unknown)}; see --help")
    for name in names:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
        BENCHMARKS[name]()


if __name__ == "__main__":
    main()
