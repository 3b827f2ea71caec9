# shellcheck shell=bash disable=SC2034,SC2209
# Open MPI's settings for tests; lit.cfg.py reads these lines too. They are in
# the environment so that they also reach `gmc run` and executables started
# without mpirun. None concerns one-sided access, which must work as it is.
OMPI_ALLOW_RUN_AS_ROOT=1
OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
OMPI_MCA_btl_tcp_if_include=lo
OMPI_MCA_oob_tcp_if_include=lo

# Tests run side by side, so ranks share cores even when mpirun sees enough of
# them: a waiting rank must give its core up, and none may be pinned.
OMPI_MCA_rmaps_base_oversubscribe=1
OMPI_MCA_mpi_yield_when_idle=1
OMPI_MCA_hwloc_base_binding_policy=none
OMP_WAIT_POLICY=passive

# Reals are summed in one order, unless a test asks for threads.
OMP_NUM_THREADS=1
# Even the smallest loop gets the threads that a test asks for.
GM_THREAD_EDGES=0

# Skip the search for network adapters and devices, which is most of a launch,
# and the daemon that a lone rank would start.
OMPI_MCA_pml=ob1
OMPI_MCA_ess_singleton_isolated=1
HWLOC_COMPONENTS=-pci,-linuxio,-x86
HWLOC_PLUGINS_PATH=/dev/null
PMIX_MCA_gds=hash

# After a failure, do not wait a second between signals to the other ranks.
OMPI_MCA_odls_base_sigkill_timeout=0
# While mpirun ends them, libevent's epoll sometimes warns of a closed socket,
# among the errors that a test compares.
EVENT_NOEPOLL=1

# The same for Open MPI 5. Its launcher cannot be held to loopback, so
# scripts/test-runtime gives it no other network.
PRTE_MCA_hwloc_default_binding_policy=none

# The same for MPICH, which reaches the network through UCX.
UCX_TLS=self,sm
UCX_NET_DEVICES=lo
UCX_WARN_UNUSED_ENV_VARS=n
# Its patches of mmap and malloc clash with those of AddressSanitizer.
UCX_MEM_EVENTS=no
UCX_MEM_MMAP_HOOK_MODE=none
UCX_MEM_MALLOC_HOOKS=no

# For a sanitized runtime. MPI itself leaks, and some tests preload a library.
ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0
