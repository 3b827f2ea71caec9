"""The lit configuration of the test suite and of the unit tests.

    lit -sv build/test build/unittests         everything
    lit -sv build/test/Algorithms/sssp.test    one test
    --param tools=DIR[:DIR]   look for the tools there first, not in build/bin
    --param mpi=NAME          launch with mpich or openmpi5; see
                              scripts/test-runtime
    --param preload=LIBRARY   and preload this into its ranks
    --param sanitized=1       the runtime is built with sanitizers
    --param update=1          rewrite the outputs that the docs show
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
    %docs PAGE.md          runs a page's examples; see support/docstest.py
    %opt                   gm-opt on the parts of a file, where each remark and
                           error needs its `expected-remark` or `expected-error`
    %roundtrip FILE        the IR prints as it is written; see support/roundtrip
    %python                the Python that has NetworkX; it imports `support/*`
    %arrow_python          the one that has pyarrow, and a later pandas
    %algorithms            the bundled algorithms
    %data                  public graphs in ../shared/data, beside the project
    %src                   the project's root
    %build                 the build directory

Features:
    shared-data   %data exists
    compiler      gmc is there, so the build had GM_BUILD_COMPILER
    simulator     the runtime is also built for SimGrid
    arrow         the scripts have installed Apache Arrow
    python        the package gm_mlir is built
    x86-64        the machine is one
    sanitized     see the parameter
"""

import os
import platform
import shutil

import lit.formats

config = globals()["config"]
lit_config = globals()["lit_config"]

# Open MPI's jobs share a directory in TMPDIR, and one that ends removes it
# under one that starts. So each test has its own, inside that of lit.
config.test_format = lit.formats.ShTest(
    execute_external=True,
    preamble_commands=[
        'export TMPDIR="$(mktemp -d)"', 'export GM_CACHE="$TMPDIR/cache"'
    ],
)
config.suffixes = [".mlir", ".gm", ".palgol", ".test"]
config.excludes = ["Inputs", "support", "Output", "CMakeFiles"]
lit_config.maxIndividualTestTime = int(lit_config.params.get("timeout", 300))

source = config.gm_source_dir
support = os.path.join(source, "test", "support")
data = os.path.join(os.path.dirname(source), "shared", "data")
launch = os.path.join(support, "launch")
arrow_python = f"{config.gm_binary_dir}/lib/gm-arrow/bin/python3"

chosen = lit_config.params.get("tools", "").split(os.pathsep)
tools = os.pathsep.join(
    [os.path.abspath(path) for path in chosen if path]
    + [os.path.join(config.gm_binary_dir, "bin")]
)

config.environment.update(
    PATH=os.pathsep.join(
        [tools, config.gm_llvm_tools_dir, config.environment["PATH"]]
    ),
    PYTHONPATH=f"{support}:{config.gm_binary_dir}/python",
    GM_TEST_MPI=lit_config.params.get("mpi", "openmpi"),
    GM_TEST_PRELOAD=lit_config.params.get("preload", ""),
    PYTHONDONTWRITEBYTECODE="1",
)
with open(os.path.join(support, "environment.sh")) as file:
    settings = [line.strip() for line in file if line[0].isupper()]
config.environment.update(setting.split("=", 1) for setting in settings)
if config.environment["GM_TEST_MPI"] == "openmpi5":
    # It starts with no other mechanism than epoll.
    del config.environment["EVENT_NOEPOLL"]
    # Its search for network adapters takes a second, and where UCX finds none
    # it says so for each window.
    config.environment["OMPI_MCA_btl"] = "self,sm,tcp"
    config.environment["OMPI_MCA_opal_common_ucx_verbose"] = "-1"

docs = f"{support}/docstest.py --build {config.gm_binary_dir}"
if lit_config.params.get("update"):
    docs += " --update"

config.substitutions += [
    ("%docs", f"{config.gm_python} {docs}"),
    ("%mpirun_tcp", f"{launch} --mca btl tcp,self --mca osc pt2pt"),
    ("%mpirun", launch),
    ("%everywhere", f"{config.gm_python} {support}/gmtest.py"),
    ("%opt", "gm-opt --split-input-file --verify-diagnostics"),
    ("%roundtrip", os.path.join(support, "roundtrip")),
    ("%python", config.gm_python),
    ("%arrow_python", arrow_python),
    ("%algorithms", os.path.join(source, "algorithms")),
    ("%data", data),
    ("%src", source),
    ("%build", config.gm_binary_dir),
]

if os.path.isdir(data):
    config.available_features.add("shared-data")
if shutil.which("gmc", path=tools):
    config.available_features.add("compiler")
if os.path.exists(f"{config.gm_binary_dir}/lib/libgm_runtime_simulated.a"):
    config.available_features.add("simulator")
if os.path.exists(arrow_python):
    config.available_features.add("arrow")
if os.path.isdir(f"{config.gm_binary_dir}/python/gm_mlir"):
    config.available_features.add("python")
if platform.machine() == "x86_64":
    config.available_features.add("x86-64")
if lit_config.params.get("sanitized"):
    config.available_features.add("sanitized")
