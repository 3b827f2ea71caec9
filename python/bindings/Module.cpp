//===- Module.cpp - The C++ library, as gm_mlir._core ---------------------===//
//
// Only buffers and words cross here. The package's Python turns data frames
// into those, and back.
//
//===----------------------------------------------------------------------===//

#include "Host.h"

#include "gm/Runtime/IO/Load.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/Library/Run.h"

#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gm;

namespace {
struct Failure : std::runtime_error {
  using runtime_error::runtime_error;
};

/// A name, a `ColumnView::Type`, and the values, bytes and gaps.
using PyColumn =
    std::tuple<std::string, int, py::buffer, py::buffer, py::buffer>;
using PyTable = std::pair<int64_t, std::vector<PyColumn>>;
using PyArgument = std::variant<Graph, PyTable, std::string>;

struct Host {
  std::optional<Session> session;
  /// What `Print` has written.
  std::string printed;
};
} // namespace

/// Never destroyed, as MPI may be gone by then.
static Host &host = *new Host;

/// Other threads of Python run meanwhile, and Ctrl-C ends it.
template <typename Call>
static auto callLibrary(Call call) {
  auto result = [&] {
    python::InterruptScope interrupts;
    py::gil_scoped_release unlocked;
    return call();
  }();
  if (PyErr_CheckSignals() != 0)
    throw py::error_already_set();
  if (!result)
    throw Failure(result.error().message);
  return *std::move(result);
}

/// Bytes that are no UTF-8, as a damaged file may have, become U+FFFD.
static py::str textOf(std::string_view bytes) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

/// The buffers must outlive it.
static TableView viewOf(const PyTable &table) {
  TableView view{table.first, {}};
  for (const auto &[name, type, values, bytes, gaps] : table.second) {
    py::buffer_info mask = gaps.request();
    view.columns.push_back(
        {name, static_cast<ColumnView::Type>(type), values.request().ptr,
         static_cast<const char *>(bytes.request().ptr),
         mask.size == 0 ? nullptr : static_cast<const uint8_t *>(mask.ptr)});
  }
  return view;
}

template <typename Items>
static py::bytearray bytesOf(const Items &items) {
  return {reinterpret_cast<const char *>(items.data()),
          items.size() * sizeof(*items.data())};
}

/// Valid as long as `text` is.
static std::string_view utf8Of(py::handle text) {
  py::ssize_t size = 0;
  const char *bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (!bytes)
    throw py::error_already_set();
  return {bytes, static_cast<size_t>(size)};
}

/// The starts and the bytes of the texts of an array of objects.
static py::tuple packTexts(const py::buffer &objects, const py::buffer &gaps,
                           const py::function &spell) {
  py::buffer_info items = objects.request(), mask = gaps.request();
  rt::Strings texts;
  texts.ends.reserve(items.size + 1);
  texts.endString();
  for (py::ssize_t i = 0; i < items.size; ++i) {
    py::handle item = static_cast<PyObject **>(items.ptr)[i];
    if (static_cast<const uint8_t *>(mask.ptr)[i])
      texts.endString();
    else if (PyUnicode_Check(item.ptr()))
      texts.push_back(utf8Of(item));
    else
      texts.push_back(utf8Of(spell(item)));
  }
  return py::make_tuple(bytesOf(texts.ends), bytesOf(texts.bytes));
}

static void openSession(const std::string &interpreter) {
  python::startMpi();
  rt::addArrowPython(interpreter);
  rt::addArrowOfTree(python::findPrefix());
  auto keep = [](void *, const char *text, size_t size) {
    host.printed.append(text, size);
    return static_cast<ssize_t>(size);
  };
  std::FILE *output =
      fopencookie(nullptr, "w", {nullptr, keep, nullptr, nullptr});
  host.session = callLibrary([&] {
    return Session::open(MPI_COMM_WORLD, {.output = output, .threads = 0});
  });
}

/// Each rank's number.
static std::vector<int64_t> gatherNumbers(int64_t mine) {
  py::gil_scoped_release unlocked;
  return rt::allGather(mine);
}

static Outcome runProcedure(const Procedure &procedure, const Graph &graph,
                            const std::map<std::string, PyArgument> &given,
                            int64_t seed, bool gathers) {
  std::map<std::string, Argument> arguments;
  for (const auto &[name, each] : given) {
    if (const auto *table = std::get_if<PyTable>(&each))
      arguments[name] = viewOf(*table);
    else if (const auto *other = std::get_if<Graph>(&each))
      arguments[name] = *other;
    else
      arguments[name] = std::get<std::string>(each);
  }
  host.session->options().seed = seed;
  return callLibrary(
      [&] { return run(procedure, graph, arguments, {gathers}); });
}

static void bindResults(py::module_ &module) {
  using rt::Series;
  py::class_<Series>(module, "Series")
      .def_property_readonly("kind", &Series::kindName)
      .def_property_readonly(
          "type",
          [](const Series &series) { return rt::typeName(series.type); })
      .def_readonly("holds_ids", &Series::holdsIds)
      .def_readonly("parts", &Series::parts)
      .def("gaps", [](const Series &series) { return bytesOf(series.gaps); })
      .def("words", [](const Series &series) { return bytesOf(series.words); })
      .def("texts", [](const Series &series) {
        py::list texts(series.size());
        for (size_t row = 0; row < series.size(); ++row)
          texts[row] = series.gaps[row] ? py::object(py::none())
                                        : textOf(series.texts[row]);
        return texts;
      });
  py::class_<ResultTable>(module, "Table")
      .def_readonly("name", &ResultTable::name)
      .def_property_readonly("kind",
                             [](const ResultTable &table) {
                               constexpr std::array kNames{"nodes", "edges",
                                                           "rows"};
                               return kNames[static_cast<size_t>(table.kind)];
                             })
      .def_readonly("is_derived", &ResultTable::isDerived)
      .def_readonly("names", &ResultTable::names)
      .def_readonly("columns", &ResultTable::columns);
  py::class_<Outcome>(module, "Outcome")
      .def_readonly("values", &Outcome::values)
      .def_readonly("tables", &Outcome::tables)
      .def_readonly("statistics", &Outcome::statistics);
}

static void bindGraphs(py::module_ &module) {
  using Words = const std::vector<std::string> &;
  py::class_<Graph>(module, "Graph")
      .def_property_readonly("num_nodes", &Graph::numNodes)
      .def_property_readonly("num_edges", &Graph::numEdges)
      .def_property_readonly("description", [](const Graph &graph) {
        return textOf(graph.description());
      });
  module.def("read", [](const std::string &path, Words options) {
    return callLibrary(
        [&] { return Graph::read(*host.session, path, options); });
  });
  module.def("from_tables",
             [](const PyTable &edges, const std::optional<PyTable> &nodes,
                Words options) {
               TableView edgeView = viewOf(edges),
                         nodeView = viewOf(nodes.value_or(PyTable()));
               return callLibrary([&] {
                 return Graph::fromTables(*host.session, edgeView,
                                          nodes ? &nodeView : nullptr, options);
               });
             });
}

PYBIND11_MODULE(_core, module) {
  static py::handle failure =
      py::exception<Failure>(module, "Failure").release();
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const Failure &error) {
      PyErr_SetObject(failure.ptr(), textOf(error.what()).ptr());
    }
  });
  module.attr("VERSION") = GM_VERSION;
  module.def("prefix", python::findPrefix);
  module.def("open", openSession);
  module.def("close", [] {
    host.session.reset();
    python::stopMpi();
  });
  module.def("rank", [] { return rt::world.rank; });
  module.def("ranks", [] { return rt::world.size; });
  module.def("gather", gatherNumbers);
  module.def("take_printed", [] {
    std::fflush(host.session->options().output);
    return textOf(std::exchange(host.printed, {}));
  });
  module.def("pack_texts", packTexts);

  py::class_<Procedure>(module, "Procedure")
      .def_readonly("signature", &Procedure::signature);
  module.def("load", [](const std::string &path) {
    return callLibrary([&] { return loadProcedure(path); });
  });
  module.def("run", runProcedure);
  bindGraphs(module);
  bindResults(module);
}
