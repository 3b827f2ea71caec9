"""The lit configuration of the test suite and of the unit tests.

    lit -sv build/test build/unittests         everything
    lit -sv build/test/Algorithms/sssp.test    one test
    --param tools=DIR[:DIR]   look for the tools there first, not in build/bin
    --param timeout=SECONDS   the limit for one test (default 300)

A test is a .mlir, .gm, .palgol or .test file outside `Inputs` and `support`.
Its RUN lines are run by bash with pipefail. gmc, gm-opt, gm-translate,
gm-graph, FileCheck, not and split-file are on PATH.

Substitutions:
    %mpirun -n 3 EXE       mpirun over shared memory; see support/launch
    %mpirun_tcp -n 3 EXE   the same over TCP, one-sided access too, as between
                           the hosts of a cluster
    %everywhere FILE GRAPH compiles, runs in several setups, and prints the one
                           answer; see support/gmtest.py
    %python                the Python that has NetworkX; it imports `support/*`
    %algorithms            the bundled algorithms
    %data                  public graphs in ../shared/data, beside the project
    %src                   the project's root
    %build                 the build directory

Features:
    shared-data   %data exists
    compiler      gmc is there, so the build had GM_BUILD_COMPILER
"""

import os
import shutil

import lit.formats

config = globals()["config"]
lit_config = globals()["lit_config"]

config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".mlir", ".gm", ".palgol", ".test"]
config.excludes = ["Inputs", "support", "Output", "CMakeFiles"]
lit_config.maxIndividualTestTime = int(lit_config.params.get("timeout", 300))

source = config.gm_source_dir
support = os.path.join(source, "test", "support")
data = os.path.join(os.path.dirname(source), "shared", "data")
launch = os.path.join(support, "launch")

chosen = lit_config.params.get("tools", "").split(os.pathsep)
tools = os.pathsep.join(
    [os.path.abspath(path) for path in chosen if path]
    + [os.path.join(config.gm_binary_dir, "bin")]
)

# Open MPI's settings are in the environment so that they also reach `gmc run`
# and executables started without mpirun. None concerns one-sided access, which
# must work with nothing set.
config.environment.update(
    PATH=os.pathsep.join(
        [tools, config.gm_llvm_tools_dir, config.environment["PATH"]]
    ),
    PYTHONPATH=support,
    PYTHONDONTWRITEBYTECODE="1",
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_btl_tcp_if_include="lo",
    OMPI_MCA_oob_tcp_if_include="lo",
    # Tests run side by side, so ranks share cores even when mpirun sees enough
    # of them: a waiting rank must give its core up, and none may be pinned.
    OMPI_MCA_rmaps_base_oversubscribe="1",
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_hwloc_base_binding_policy="none",
    # Skip the search for network adapters and devices, which is most of a
    # launch, and the daemon that a lone rank would start.
    OMPI_MCA_pml="ob1",
    OMPI_MCA_ess_singleton_isolated="1",
    HWLOC_COMPONENTS="-pci,-linuxio,-x86",
    HWLOC_PLUGINS_PATH=os.devnull,
    PMIX_MCA_gds="hash",
    # After a failure, do not wait a second between signals to the other ranks.
    OMPI_MCA_odls_base_sigkill_timeout="0",
)

config.substitutions += [
    ("%mpirun_tcp", f"{launch} --mca btl tcp,self --mca osc pt2pt"),
    ("%mpirun", launch),
    ("%everywhere", f"{config.gm_python} {support}/gmtest.py"),
    ("%python", config.gm_python),
    ("%algorithms", os.path.join(source, "algorithms")),
    ("%data", data),
    ("%src", source),
    ("%build", config.gm_binary_dir),
]

if os.path.isdir(data):
    config.available_features.add("shared-data")
if shutil.which("gmc", path=tools):
    config.available_features.add("compiler")
