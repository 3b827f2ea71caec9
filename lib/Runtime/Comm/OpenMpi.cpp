//===- OpenMpi.cpp - What Open MPI needs ----------------------------------===//
//
// Open MPI's parameters are the control variables of MPI's tool interface. So
// the library itself says what its files and the environment add up to.
//
//===----------------------------------------------------------------------===//

#include "OpenMpi.h"

#include "gm/Runtime/Comm/Comm.h"

#include <algorithm>
#include <cstdlib>
#include <dlfcn.h>
#include <link.h>
#include <optional>
#include <sstream>

namespace gm::rt {

#ifdef OPEN_MPI

/// Versions 4 and 5 have one ABI, so the headers cannot tell which is loaded.
static bool isOpenMpi4() {
  char version[MPI_MAX_LIBRARY_VERSION_STRING] = "";
  int length = 0;
  MPI_Get_library_version(version, &length);
  constexpr std::string_view kName = "Open MPI v";
  return std::string_view(version).starts_with(kName) &&
         std::strtol(version + kName.size(), nullptr, 10) < 5;
}

namespace {
/// While it lives, Open MPI's parameters can be read and written.
class Parameters {
public:
  /// Open MPI makes `threadLevel` that of the whole library.
  explicit Parameters(int threadLevel) {
    MPI_T_init_thread(threadLevel, &threadLevel);
  }
  Parameters(const Parameters &) = delete;
  ~Parameters() { MPI_T_finalize(); }

  /// Empty if there is no such parameter.
  std::string readText(const char *name) const {
    std::string text;
    access(name, [&](MPI_T_cvar_handle handle, int length) {
      text.resize(length);
      return MPI_T_cvar_read(handle, text.data());
    });
    text.resize(std::min(text.find('\0'), text.size()));
    return text;
  }
  std::optional<int> readNumber(const char *name) const {
    int number = 0;
    if (access(name, [&](MPI_T_cvar_handle handle, int) {
          return MPI_T_cvar_read(handle, &number);
        }))
      return number;
    return std::nullopt;
  }
  bool write(const char *name, const void *value) const {
    return access(name, [&](MPI_T_cvar_handle handle, int) {
      return MPI_T_cvar_write(handle, value);
    });
  }

private:
  template <typename Use>
  static bool access(const char *name, Use use) {
    int index = 0, count = 0;
    MPI_T_cvar_handle handle = MPI_T_CVAR_HANDLE_NULL;
    if (MPI_T_cvar_get_index(name, &index) != MPI_SUCCESS ||
        MPI_T_cvar_handle_alloc(index, nullptr, &handle, &count) != MPI_SUCCESS)
      return false;
    bool succeeded = use(handle, count) == MPI_SUCCESS;
    MPI_T_cvar_handle_free(&handle);
    return succeeded;
  }
};

/// While it lives, Open MPI finds none of its components. The tool interface
/// would load them all, which takes a quarter of a second.
class HiddenComponents {
public:
  HiddenComponents() {
    if (const char *path = std::getenv(kVariable))
      saved = path;
    setenv(kVariable, "/dev/null", /*overwrite=*/1);
  }
  HiddenComponents(const HiddenComponents &) = delete;
  ~HiddenComponents() {
    if (saved)
      setenv(kVariable, saved->c_str(), /*overwrite=*/1);
    else
      unsetenv(kVariable);
  }

private:
  static constexpr const char *kVariable = "OMPI_MCA_mca_base_component_path";
  std::optional<std::string> saved;
};
} // namespace

/// The components that a selection such as "^ucx,pt2pt" excludes.
static std::vector<std::string> excludedBy(const std::string &selection) {
  std::vector<std::string> names;
  if (!selection.starts_with('^'))
    return names;
  std::istringstream list(selection.substr(1));
  for (std::string name; std::getline(list, name, ',');)
    names.push_back(name);
  return names;
}

void allowOneSidedOverEthernet() {
  // `mpirun --mca osc` arrives as this variable too.
  constexpr const char *kVariable = "OMPI_MCA_osc";
  if (std::getenv(kVariable) || isMpiRunning() || !isOpenMpi4())
    return;
  HiddenComponents hidden;
  std::vector<std::string> excluded =
      excludedBy(Parameters(MPI_THREAD_SINGLE).readText("osc"));
  if (std::ranges::count(excluded, "ucx") == 0 ||
      std::erase(excluded, "pt2pt") == 0)
    return;
  std::string selection;
  for (const std::string &name : excluded)
    selection += (selection.empty() ? '^' : ',') + name;
  setenv(kVariable, selection.c_str(), /*overwrite=*/0);
}

void nameSharedMemoryByProcess() {
  static bool isDone = false;
  if (isDone || !isOpenMpi4())
    return;
  int threadLevel = MPI_THREAD_SINGLE;
  MPI_Query_thread(&threadLevel);
  Parameters parameters(threadLevel);
  // A file that Open MPI "relocates" gets a name with the id of its process. It
  // is relocated to the directory that it would have been in anyway.
  constexpr const char *kRelocates = "shmem_mmap_relocate_backing_file";
  constexpr int kAlways = 1;
  std::string directory = parameters.readText("osc_rdma_backing_directory");
  // Without the components `rdma` and `mmap`, no name can clash.
  isDone =
      directory.empty() || parameters.readNumber(kRelocates) != 0 ||
      (parameters.write("shmem_mmap_backing_file_base_dir", directory.data()) &&
       parameters.write(kRelocates, &kAlways));
  if (!isDone)
    abortRun("error: this Open MPI cannot keep the windows of disjoint "
             "communicators apart; run with --mca osc ^rdma");
}

void keepLibrariesLoaded() {
  std::vector<std::string> paths;
  dl_iterate_phdr(
      [](dl_phdr_info *library, size_t, void *into) {
        static_cast<decltype(paths) *>(into)->emplace_back(library->dlpi_name);
        return 0;
      },
      &paths);
  for (const std::string &path : paths)
    dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

#else

void allowOneSidedOverEthernet() {}
void nameSharedMemoryByProcess() {}
void keepLibrariesLoaded() {}

#endif

} // namespace gm::rt
