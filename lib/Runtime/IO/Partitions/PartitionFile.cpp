//===- PartitionFile.cpp - A partition that the user has made -------------===//
//
// The file has one rank to a line in the order of the ids, as METIS writes it,
// or it is a table of ids and ranks.
//
//===----------------------------------------------------------------------===//

#include "PartitionFile.h"

#include "Formats/Reader.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

static int64_t parseRank(std::string_view text, int parts) {
  std::optional<int64_t> rank = toInteger(text);
  if (!rank || *rank < 0 || *rank >= parts)
    throw InputError(concat("expected a rank from 0 to ", parts - 1, ", found ",
                            quote(text)));
  return *rank;
}

static void checkCount(const TextFile &file, int64_t rows, const NodeIds &ids) {
  if (rows != ids.homes.total())
    throw SharedError(concat("the graph has ",
                             countOf(ids.homes.total(), "node"),
                             ", but the partition has ", countOf(rows, "row")),
                      file.path());
}

static Integers readList(const TextFile &file, const TableLayout &layout,
                         const NodeIds &ids, int parts) {
  RowBuffer ranks;
  Shares(file).read(layout.body, [&](LineReader &reader, size_t) {
    ranks = RowBuffer(1);
    FieldSplitter splitter(layout.separator);
    for (std::string_view line; reader.next(line);) {
      if (trim(line).empty() || hasCommentMark(trim(line)))
        continue;
      Fields &fields = splitter.split(line, &reader);
      while (fields.size() > 1 && fields.back().empty())
        fields.pop_back();
      int64_t rank = parseRank(fields.size() == 1 ? fields[0] : line, parts);
      ranks.append(&rank);
    }
  });
  Ranges shares = Ranges::ofCounts(static_cast<int64_t>(ranks.size()));
  checkCount(file, shares.total(), ids);
  return redistribute(ranks.flatten()[0], shares, ids.homes);
}

static Integers readPairs(const TextFile &file, TableLayout layout,
                          const NodeIds &ids, int parts) {
  ColumnChoice choice;
  layout.offerColumns(file, choice);
  if (choice.offered.size() != 1)
    throw SharedError("expected a rank on each line, or an id and a rank",
                      file.path());
  layout.keepsLines = true;
  IdTable table = readTable(file, layout, {{choice.offered[0], GM_LONG}}).rows;
  RowBuffer::Block fields = table.rows.flatten();
  Strings names;
  for (size_t i = 0; i < fields[0].size(); ++i)
    names.push_back(table.hasTextIds ? std::string(table.texts[fields[0][i]])
                                     : std::to_string(fields[0][i]));
  std::vector<int64_t> nodes = ids.find(names);
  together([&] {
    for (size_t i = 0; i < nodes.size(); ++i) {
      try {
        if (nodes[i] == GM_NIL)
          throw InputError(concat("the graph has no node ", quote(names[i])));
        parseRank(std::to_string(fields[2][i]), parts);
      } catch (InputError &error) {
        error.where = file.at(fields[1][i]);
        throw;
      }
    }
  });

  Routing routing(nodes.size(),
                  [&](size_t i) { return ids.homes.partOf(nodes[i]); });
  nodes = routing.send(nodes);
  Integers lines = routing.send(fields[1]), ranks = routing.send(fields[2]);
  Integers owners(ids.homes.count());
  together([&] {
    std::vector<bool> isPlaced(owners.size());
    for (size_t i = 0; i < nodes.size(); ++i) {
      int64_t offset = nodes[i] - ids.homes.first();
      if (isPlaced[offset])
        throw InputError(
            concat("node ", quote(ids.homeText(offset)), " already has a rank"),
            file.at(lines[i]));
      isPlaced[offset] = true;
      owners.put(offset, ranks[i]);
    }
  });
  checkCount(file, allReduce(std::ssize(nodes), MPI_SUM), ids);
  return owners;
}

Integers readPartitionFile(const std::string &path, const std::string &encoding,
                           const NodeIds &ids, int parts) {
  ReadOptions options;
  options.encoding = encoding;
  std::unique_ptr<TextFile> file = openText(path, options);
  TableLayout layout;
  together([&] {
    TableHints hints;
    hints.idFields = 1;
    hints.idColumn = "1";
    hints.start = file->start;
    hints.likelyNames = {"rank", "part", "partition"};
    layout = detectLayout(*file, hints);
  });
  return layout.names.size() <= 1 ? readList(*file, layout, ids, parts)
                                  : readPairs(*file, layout, ids, parts);
}

} // namespace gm::rt
