//===- TetGen.cpp - Meshes in .node and .ele files ------------------------===//
//
// The graph's nodes are the points, and two are neighbours if they share an
// element. A typed mesh also has a node for each face, joined to its three
// points, and one for each tetrahedron, joined to its four faces. Faces are
// numbered in the order of their points, so no id depends on the ranks.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <array>
#include <numeric>

namespace gm::rt {

static void join(RowBuffer &edges, int64_t a, int64_t b) {
  std::array ends{a, b, a};
  edges.append(&ends[0]);
  edges.append(&ends[1]);
}

namespace {
/// The nodes of one type that this rank makes.
struct Cells {
  int64_t type;
  size_t corners;
  int64_t firstId;
  /// The corners of all cells in a row, as indices of points.
  std::vector<int64_t> points;
};

class TetGenReader : public GraphReader {
public:
  TetGenReader(const std::string &path, const ReadOptions &options)
      : pointFile(openText(siblingOf(path, ".node"), options)),
        elementFile(openText(siblingOf(path, ".ele"), options)),
        isTyped(options.typedMesh) {}

  void readHeader() override {
    readPointHeader();
    readElementHeader();
  }
  RawGraph read() override;

private:
  void readPointHeader();
  void readElementHeader();
  void checkPointIds(RowBuffer &rows, const Ranges &shares) const;
  std::array<Cells, 3> makeCells(const RowBuffer::Block &elements,
                                 const Ranges &shares, RowBuffer &edges) const;
  Column typedColumn(const Pick &pick, IdTable &points, const Ranges &shares,
                     const std::array<Cells, 3> &cells) const;
  IdTable typedNodes(IdTable points, const Ranges &shares,
                     const std::array<Cells, 3> &cells) const;

  std::unique_ptr<TextFile> pointFile, elementFile;
  bool isTyped;
  TableLayout pointLayout, elementLayout;
  DeclaredCount pointCount, elementCount;
  int64_t firstId = 0, dimensions = 3;
};
} // namespace

/// The header's number at `index` if it has one, within bounds.
static int64_t smallCount(const HeaderReader &header, size_t index,
                          const char *what, int64_t usual, Extent allowed) {
  if (index >= header.words.size() || header.words[index].starts_with('#'))
    return usual;
  int64_t count = header.count(index, what);
  if (!allowed.contains(count))
    header.fail(concat("column ", index + 1, ": expected ", allowed.least,
                       " to ", allowed.greatest, ' ', what, ", found ", count));
  return count;
}

constexpr Extent kAttributes{0, 1000};

void TetGenReader::readPointHeader() {
  HeaderReader header(*pointFile);
  header.expect("#", "the line that counts the points");
  pointCount = {header.count(0, "points"), header.where()};
  dimensions = smallCount(header, 1, "dimensions", 3, {2, 3});
  TableLayout &layout = pointLayout;
  layout.names = {"", "x", "y", "z"};
  layout.names.resize(1 + dimensions);
  for (int64_t i = 0; i < smallCount(header, 2, "attributes", 0, kAttributes);)
    layout.names.push_back(concat("attribute", ++i));
  if (smallCount(header, 3, "markers", 0, {0, 1}) != 0)
    layout.names.emplace_back("marker");
  layout.body = header.end();
  layout.keepsLines = true;
  layout.decimal =
      pointFile->options.decimal.value_or(DecimalMark::LikelyPoint);
  firstId = header.next("#") && header.words[0] != "0";
  layout.idFields = {0};
  layout.idRanges = {{firstId, firstId + pointCount.count - 1}};
  layout.offerColumns(*pointFile, nodeColumns);
  if (isTyped)
    nodeColumns.offer("type", pointFile->path(), layout.names.size() + 1);
}

void TetGenReader::readElementHeader() {
  HeaderReader header(*elementFile);
  header.expect("#", "the line that counts the elements");
  elementCount = {header.count(0, "elements"), header.where()};
  int64_t corners = smallCount(header, 1, "points", 4, {3, 10});
  if (isTyped && corners != 4 && corners != 10)
    header.fail("--typed-mesh needs tetrahedra");
  TableLayout &layout = elementLayout;
  layout.body = header.end();
  layout.names.resize(1 + corners +
                      smallCount(header, 2, "attributes", 0, kAttributes));
  for (int64_t field = 0; field <= corners; ++field) {
    layout.idFields.push_back(field);
    layout.idRanges.push_back(field == 0 ? Extent{0, INT64_MAX}
                                         : pointLayout.idRanges[0]);
  }
}

/// Collective.
void TetGenReader::checkPointIds(RowBuffer &rows, const Ranges &shares) const {
  together([&] {
    int64_t expected = firstId + shares.first();
    for (const RowBuffer::Block &block : rows.blocks())
      for (size_t i = 0; i < block[0].size(); ++i, ++expected)
        if (block[0][i] != expected)
          throw InputError(concat("column 1: expected point ", expected,
                                  ", found ", block[0][i]),
                           pointFile->at(block[1][i]));
  });
}

/// Collective: numbers the faces and tetrahedra, and adds their edges.
std::array<Cells, 3> TetGenReader::makeCells(const RowBuffer::Block &elements,
                                             const Ranges &shares,
                                             RowBuffer &edges) const {
  using Face = std::array<int64_t, 3>;
  Cells points{0, 1, firstId + shares.first(), {}};
  Cells faces{1, 3, 0, {}}, tetrahedra{2, 4, 0, {}};
  for (int64_t point = shares.first(); point < shares.end(); ++point)
    points.points.push_back(point);
  std::vector<Face> sides;
  for (size_t i = 0; i < elements[0].size(); ++i) {
    std::array<int64_t, 4> at{};
    for (size_t corner = 0; corner < at.size(); ++corner)
      at[corner] = elements[1 + corner][i] - firstId;
    std::sort(at.begin(), at.end());
    tetrahedra.points.insert(tetrahedra.points.end(), at.begin(), at.end());
    sides.insert(sides.end(), {{at[0], at[1], at[2]},
                               {at[0], at[1], at[3]},
                               {at[0], at[2], at[3]},
                               {at[1], at[2], at[3]}});
  }

  Routing routing(sides.size(),
                  [&](size_t i) { return shares.partOf(sides[i][0]); });
  std::vector<Face> arrivals = routing.send(sides), distinct = arrivals;
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  Ranges faceShares = Ranges::ofCounts(std::ssize(distinct));
  faces.firstId = firstId + shares.total() + faceShares.first();
  for (int64_t i = 0; i < std::ssize(distinct); ++i) {
    for (int64_t point : distinct[i]) {
      faces.points.push_back(point);
      join(edges, faces.firstId + i, firstId + point);
    }
  }

  std::vector<int64_t> faceIds;
  faceIds.reserve(arrivals.size());
  for (const Face &face : arrivals)
    faceIds.push_back(faces.firstId + (std::lower_bound(distinct.begin(),
                                                        distinct.end(), face) -
                                       distinct.begin()));
  faceIds = routing.reply(faceIds);
  tetrahedra.firstId = firstId + shares.total() + faceShares.total() +
                       Ranges::ofCounts(std::ssize(sides) / 4).first();
  for (int64_t i = 0; i < std::ssize(faceIds); ++i)
    join(edges, tetrahedra.firstId + i / 4, faceIds[i]);
  return {std::move(points), std::move(faces), std::move(tetrahedra)};
}

/// Collective: a face or a tetrahedron lies at the centre of its corners, and
/// its attributes and marker are zero. `points` has all columns, as reals.
Column TetGenReader::typedColumn(const Pick &pick, IdTable &points,
                                 const Ranges &shares,
                                 const std::array<Cells, 3> &cells) const {
  size_t index = pick.heading.position - 2;
  bool isType = index == points.columns.size();
  std::vector<double> own;
  if (!isType)
    points.rows.forEach(2 + index, [&](gm_word word) {
      own.push_back(points.columns[index].realOf(word));
    });
  RowBuffer values(1);
  for (const Cells &some : cells) {
    std::vector<double> corners(some.points.size());
    if (std::cmp_less(index, dimensions) || (!isType && some.corners == 1))
      corners = fetch<std::vector<double>>(
          shares, some.points, [&](int64_t offset) { return own[offset]; });
    for (size_t i = 0; i < corners.size(); i += some.corners) {
      double sum =
          std::accumulate(&corners[i], &corners[i] + some.corners, 0.0);
      gm_word word =
          isType ? some.type : toWord(sum / static_cast<double>(some.corners));
      values.append(&word);
    }
  }
  Column column;
  static_cast<ColumnHeading &>(column) = pick.heading;
  column.type = isType ? GM_LONG : GM_DOUBLE;
  column.values = std::move(values.flatten()[0]);
  convertColumn(column, pick);
  return column;
}

IdTable TetGenReader::typedNodes(IdTable points, const Ranges &shares,
                                 const std::array<Cells, 3> &cells) const {
  IdTable nodes(1, 2 + nodeColumns.picked.size());
  for (const Pick &pick : nodeColumns.picked)
    nodes.columns.push_back(typedColumn(pick, points, shares, cells));
  std::vector<int64_t> row(nodes.rows.fields());
  for (const Cells &some : cells) {
    for (size_t i = 0; i < some.points.size() / some.corners; ++i) {
      row[0] = some.firstId + static_cast<int64_t>(i);
      for (size_t k = 0; k < nodes.columns.size(); ++k)
        row[2 + k] = nodes.columns[k].values[nodes.rows.size()];
      nodes.rows.append(row.data());
    }
  }
  return nodes;
}

RawGraph TetGenReader::read() {
  refuseSkipping("TetGen");
  std::vector<Pick> picks = nodeColumns.picked;
  if (isTyped) {
    picks.clear();
    for (size_t i = 0; i + 1 < nodeColumns.offered.size(); ++i)
      picks.push_back({nodeColumns.offered[i], GM_DOUBLE, -1,
                       ruleFor(pointFile->options, nodeColumns.offered[i])
                           .value_or(MissingRule())});
  }
  Table points = readTable(*pointFile, pointLayout, picks);
  pointCount.check(points.fileRows, "point");
  note(points.omissions);
  Ranges shares =
      Ranges::ofCounts(static_cast<int64_t>(points.rows.rows.size()));
  checkPointIds(points.rows.rows, shares);
  Table table = readTable(*elementFile, elementLayout, {});
  elementCount.check(table.fileRows, "element");
  note(table.omissions);

  RawGraph raw;
  raw.undirected = raw.dropsParallelEdges = true;
  RowBuffer::Block elements = table.rows.rows.flatten();
  for (size_t i = 0; i < elements[0].size(); ++i)
    for (size_t a = 1; a < elements.size(); ++a)
      for (size_t b = 1; b < a; ++b)
        if (elements[a][i] != elements[b][i])
          join(raw.edges.rows, elements[a][i], elements[b][i]);
  if (isTyped)
    points.rows = typedNodes(std::move(points.rows), shares,
                             makeCells(elements, shares, raw.edges.rows));
  raw.nodeTables.push_back(std::move(points.rows));
  return raw;
}

std::unique_ptr<GraphReader> openTetGen(const std::string &path,
                                        const ReadOptions &options) {
  return std::make_unique<TetGenReader>(path, options);
}

} // namespace gm::rt
