//===- ABI.h - The contract between generated code and runtime --*- C -*-===//
//
// Everything that compiled code may call or read. The lowering takes its field
// offsets and constants from this header, so the two sides cannot drift apart.
//
// A *node* is a position in the order of the user's ids. An *edge* is
// `source << edge_shift | k` for the k-th out-edge of `source`. NIL is -1 for
// both. Neither depends on the partition. A *slot* indexes a rank's arrays:
// owned nodes first, then mirrors of remote neighbours.
//
// A *word* carries any value in 64 bits: integers sign-extended, `Float` and
// `Double` as the bits of a double, `Bool` as 0 or 1, a string as its index in
// the string table, and a graph, property or collection as its address.
//
// `where` is always a source position, "file:line:column". A function marked
// collective must be called by all ranks in the same order.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_ABI_H
#define GM_RUNTIME_ABI_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { GM_ABI_VERSION = 2, GM_NIL = -1 };

typedef int64_t gm_word;

/// In a property array a `GM_BOOL` takes one byte, `GM_INT` and `GM_FLOAT`
/// four, and the others eight. But see `gm_has_narrow_nodes`.
typedef enum gm_type {
  GM_BOOL,
  GM_INT,
  GM_LONG,
  GM_FLOAT,
  GM_DOUBLE,
  GM_NODE,
  GM_EDGE,
  GM_STRING,
  GM_COLLECTION
} gm_type;

/// `GM_ANY` keeps one of the values written.
typedef enum gm_reduction {
  GM_ADD,
  GM_MUL,
  GM_MIN,
  GM_MAX,
  GM_AND,
  GM_OR,
  GM_ANY
} gm_reduction;

//===----------------------------------------------------------------------===//
// The program
//===----------------------------------------------------------------------===//

/// Defined by the compiled object: the entry procedure's signature as JSON
/// (docs/architecture.md has the schema), and the procedure itself, which reads
/// one word per parameter and writes one per result.
extern const char gm_program_signature[];
void gm_program_entry(const gm_word *parameters, gm_word *results);

//===----------------------------------------------------------------------===//
// Graphs
//===----------------------------------------------------------------------===//

/// So many entries of `gm_csr::nodes` can be read from the start of any row.
enum { GM_ROW_BLOCK = 8 };

/// The rows of the owned nodes. A row is sorted by node, not by slot, and
/// parallel edges keep the order of the file.
typedef struct gm_csr {
  const int64_t *offsets; ///< `num_owned + 1` entries.
  const uint32_t *slots;
  /// The nodes in those slots, if the runtime happens to have them; or null.
  const uint32_t *nodes;
} gm_csr;

enum { GM_TILE_BITS = 16 };

/// The same edges in an order that suits the cache. A *strip* has consecutive
/// rows, and its *tile* t has their edges to the slots that are t when shifted
/// by `GM_TILE_BITS`. Where that would not pay, there are no strips.
typedef struct gm_tiles {
  int64_t num_strips;
  int64_t num_across;     ///< The tiles of one strip.
  int64_t num_inner;      ///< How many of those, at its start, have no mirror.
  const int64_t *starts;  ///< The first slot of each strip, and `num_owned`.
  const int64_t *offsets; ///< The first edge of each tile, and the end.
  /// Two for each edge: its row and its neighbour, counted within the tile.
  const uint16_t *ends;
} gm_tiles;

typedef struct gm_graph {
  int64_t num_nodes;
  int64_t num_edges;
  int64_t num_owned;
  int64_t num_slots;
  int64_t num_owned_edges;
  int64_t edge_shift;
  const int64_t *nodes; ///< The node in each slot.
  gm_csr out;
  gm_csr in;
  /// For each entry of `in.slots`, the edge's index k in its source's row.
  const uint32_t *in_index;
  /// Whether reading neighbours' values tends to miss the cache.
  int64_t is_scattered;
  gm_tiles tiles[2]; ///< By direction.
} gm_graph;

typedef enum gm_direction { GM_OUT, GM_IN } gm_direction;

/// Items that the runtime lends to generated code.
typedef struct gm_list {
  const void *items;
  int64_t count;
} gm_list;

gm_graph *gm_empty_graph(void);

/// The index in this rank's arrays of an owned node or edge (`key` says which),
/// or -1. Never communicates.
int64_t gm_find(gm_graph *graph, gm_type key, gm_word element,
                const char *where);

// These answer for any node, one-sidedly where they must.

/// An *address*: the owner of a node or an edge, and its index there.
int64_t gm_locate(gm_graph *graph, gm_type key, gm_word element,
                  const char *where);
int64_t gm_own_address(int64_t index);
gm_word gm_edge_at(gm_graph *graph, gm_direction direction, gm_word node,
                   int64_t index, const char *where);
gm_word gm_edge_target(gm_graph *graph, gm_word edge, const char *where);
int32_t gm_has_edge(gm_graph *graph, gm_word from, gm_word to,
                    const char *where);
/// The node's out-neighbours or its in-edges, as words. They stay valid until
/// the next call with the same `site`, a small number.
const gm_list *gm_fetch_row(gm_graph *graph, gm_direction direction,
                            gm_word node, int32_t site, const char *where);
/// The user's id, as a temporary string.
gm_word gm_label(gm_graph *graph, gm_type key, gm_word element);

//===----------------------------------------------------------------------===//
// Properties
//===----------------------------------------------------------------------===//

/// A growing list of slots. Its capacity is never exceeded, because a slot is
/// listed at most once.
typedef struct gm_slot_list {
  uint32_t *slots;
  int64_t count;
} gm_slot_list;

/// A node property has one value per slot. An edge property has one per entry
/// of `out.slots`, followed by a mirror for each entry of `in.slots`.
typedef struct gm_property {
  void *values;
  gm_slot_list members; ///< Only for a frontier.
  int64_t lanes;        ///< One, unless each element is a vector.
  /// The user gave no values, so the program takes its default.
  int64_t is_omitted;
} gm_property;

/// Whether a `GM_NODE` in an array takes four bytes, as a `GM_INT` does. The
/// answer is the same on all ranks and throughout a run.
int32_t gm_has_narrow_nodes(void);

/// A `Bool` node property as words, with a bit for each slot.
const gm_list *gm_pack_flags(gm_property *property);

enum { GM_MOST_LANES = 1 << 20 };

// All that follows in this section is collective.

/// Owned values start as zero, `False` or NIL.
gm_property *gm_property_new(gm_graph *graph, gm_type key, gm_type type);
/// A property with `lanes` numbers side by side for each element.
gm_property *gm_vectors_new(gm_graph *graph, gm_type key, gm_type type,
                            int64_t lanes);
void gm_property_free(gm_property *property);
void gm_property_swap(gm_property *first, gm_property *second);
gm_property *gm_degrees(gm_graph *graph, gm_direction direction);

/// A `Bool` node property. Whoever sets an owned value lists its slot.
gm_property *gm_frontier_new(gm_graph *graph);
void gm_frontier_reset(gm_property *frontier);
void gm_frontier_save(gm_property *frontier);
void gm_frontier_restore(gm_property *frontier);
void gm_frontier_rescan(gm_property *frontier);
/// The slots of the owned members, in a good order for a loop.
const gm_list *gm_frontier_members(gm_property *frontier);

//===----------------------------------------------------------------------===//
// Derived graphs. All is collective, and `needs` has names as in the signature,
// between spaces.
//===----------------------------------------------------------------------===//

typedef enum gm_derivation {
  GM_FILTER,
  GM_SIMPLE,
  GM_UNDIRECTED,
  GM_CONTRACT
} gm_derivation;

/// As `graph.derive` says. Either property may be null.
gm_graph *gm_derive(gm_derivation kind, gm_graph *graph, gm_property *nodes,
                    gm_property *edges, const char *needs);
/// The same nodes in the same slots, with the out-edges whose `Bool` is set,
/// and no parallel ones.
gm_graph *gm_subgraph_new(gm_graph *graph, gm_property *kept,
                          const char *needs);
/// Its memory stays while a graph that is derived from it does.
void gm_graph_free(gm_graph *graph);
/// As `graph.transfer` says. With `absorbs`, an infinite integer decides a sum.
void gm_transfer(gm_reduction kind, int32_t absorbs, gm_property *to,
                 gm_property *from);

//===----------------------------------------------------------------------===//
// Bulk exchange. A function that *joins* the next superstep is collective, and
// has its effect when `gm_exchange` returns.
//===----------------------------------------------------------------------===//

void gm_exchange(void);

/// Joins: copies the owned values to their mirrors. If the frontier `changed`
/// is not null, the mirrors of all but its members are up to date already.
void gm_refresh(gm_property *property, gm_property *changed);
/// Joins: the same for all mirrors of a node property, but they may still be on
/// their way when `gm_exchange` returns.
void gm_refresh_overlapped(gm_property *property);
/// Waits for them, if any are. `gm_poll` only lets them move on.
void gm_await(gm_property *property);
void gm_poll(void);

/// The owned slots in runs, which threads share as they do `gm_next_portion`.
/// Runs with a mirror among their neighbours come last, after all mirrors.
void gm_begin_runs(gm_graph *graph);
int32_t gm_next_run(gm_graph *graph, int64_t *bounds);

/// Collective, for a node property of vectors: sets the mirrors to the identity
/// of `kind`, and later reduces them into their owners.
void gm_clear_mirrors(gm_property *property, gm_reduction kind);
void gm_reduce_mirrors(gm_property *property, gm_reduction kind);

/// Collective: the owner's value of an element, or zero for NIL.
gm_word gm_broadcast_load(gm_property *property, gm_word element);

/// Collective. `plan` has a `gm_reduction` and a `gm_type` for each of the
/// `count` words. A word whose reduction is `GM_ANY` is a payload of the last
/// one that is not.
void gm_all_reduce(gm_word *words, const uint8_t *plan, int32_t count);
/// Joins: the same, in the messages of the other parts.
void gm_ride(gm_word *words, const uint8_t *plan, int32_t count);

typedef enum gm_outbox_mode { GM_SPARSE, GM_DENSE, GM_HASHED } gm_outbox_mode;

/// Updates of one property, with its payload properties: the box's *columns*.
typedef struct gm_outbox {
  int64_t num_owned; ///< As in the graph.
  /// `GM_SPARSE`: whoever changes a mirror sets its slot's mark, and lists the
  /// slot unless it was marked.
  uint8_t *marks;
  gm_slot_list changed;
  /// The values in each column: of the waiting entries of a `GM_HASHED` box,
  /// and after `gm_outbox_deliver` of what has arrived.
  void **columns;
  /// The index of the owned element that each arrival is for.
  const int64_t *targets;
  int64_t num_arrivals;
} gm_outbox;

gm_outbox *gm_outbox_open(gm_outbox_mode mode, gm_reduction kind,
                          gm_property *const *properties, int32_t count);
/// The calling thread's part of a `GM_HASHED` box, which has entries of its
/// own.
gm_outbox *gm_outbox_of_thread(gm_outbox *outbox);
/// The index of an owned element, or else the complement of the index of its
/// entry in `columns`. A new entry holds the reduction's identity.
int64_t gm_outbox_entry(gm_outbox *outbox, gm_word element, const char *where);
/// Joins. The caller applies the arrivals.
void gm_outbox_deliver(gm_outbox *outbox);
/// The same for a `GM_SPARSE` box in an asynchronous loop: it has its effect at
/// once, and waits for no other rank.
void gm_outbox_trickle(gm_outbox *outbox);
void gm_outbox_close(gm_outbox *outbox);

/// Requests for the values at other nodes, one per distinct node and rank. NIL
/// asks for nothing, and its answer is zero, `False` or NIL.
typedef struct gm_route gm_route;

gm_route *gm_route_new(gm_graph *graph);
void gm_route_free(gm_route *route);
void gm_route_want(gm_route *route, gm_word node);
/// Joins: asks for the nodes that were wanted, or else for each owned node's
/// value of `targets`, which must not change before the last reply.
void gm_route_request(gm_route *route, gm_property *targets);
/// Joins: `route` gets the requests of `from`, each moved along `next`.
void gm_route_forward(gm_route *route, gm_route *from, gm_property *next);
/// Joins: answers with the values of `properties`. For a request by `targets`
/// they go to as many `results`, and otherwise wait for `gm_route_read`.
void gm_route_reply(gm_route *route, gm_property *const *properties,
                    int32_t count, gm_property *const *results,
                    int32_t num_results);
gm_word gm_route_read(gm_route *route, int32_t column, gm_word node,
                      const char *where);

//===----------------------------------------------------------------------===//
// The rows of owned nodes and mirrors, as nodes. A list stays valid until the
// next call with the same `site`, a small number.
//===----------------------------------------------------------------------===//

/// Starts a loop over the owned nodes, or over the members of `frontier`.
void gm_rows_begin(gm_graph *graph, gm_property *frontier);
/// Collective: lends the next batch of its slots, or returns 0 when no rank has
/// any left. `via` and `fetch` have a bit for each direction. The neighbours
/// that the batch has by `via` then have their rows of `fetch` here.
int32_t gm_rows_next(gm_graph *graph, uint32_t via, uint32_t fetch,
                     gm_list *slots);

const gm_list *gm_rows_list(gm_graph *graph, int32_t site,
                            gm_direction direction, int64_t slot);
int32_t gm_rows_contain(gm_graph *graph, gm_direction direction, int64_t slot,
                        gm_word node, const char *where);
/// The entries of one row whose nodes are in the other, from `first` up to
/// `end`: as those nodes, or for an owned row as their positions.
const gm_list *gm_rows_common(gm_graph *graph, int32_t site,
                              gm_direction direction, int64_t slot,
                              gm_direction other_direction, int64_t other_slot,
                              int64_t first, int64_t end, int32_t as_positions);

//===----------------------------------------------------------------------===//
// Worklists. A frontier serves as a *queue*, in which a node is the more urgent
// the better its priority is.
//===----------------------------------------------------------------------===//

typedef enum gm_step { GM_DONE, GM_NARROW, GM_WIDE } gm_step;

/// Collective: starts a step, in which a thread takes about `budget` edges;
/// with 0 that adapts. If the most urgent nodes have one priority and many
/// edges, and `wide` is not null, they move there. If `asynchronous` is not
/// null, the loop's updates trickle through that box, and no rank waits for
/// another.
gm_step gm_queue_advance(gm_property *queue, gm_property *priority,
                         gm_reduction kind, int64_t budget, gm_property *wide,
                         gm_outbox *asynchronous);
/// Lends the next slots of a narrow step, which leave the queue. Returns 0 at
/// the step's end. Two threads may get the same slot at the same time.
int32_t gm_queue_take(gm_property *queue, gm_list *slots);

enum { GM_MOST_REQUESTS = 512 };

/// Updates that a thread has made in a narrow step, and that have yet to be
/// applied.
typedef struct gm_requests {
  int64_t count;
  /// `GM_MOST_REQUESTS` words for each column of the outbox but the queue.
  gm_word *values;
  uint32_t slots[GM_MOST_REQUESTS];
} gm_requests;

/// Applies the calling thread's requests as updates through `outbox`, and
/// returns their buffer, which stays in place during the step. Call it before
/// the first request and when the buffer is full; `gm_queue_take` applies the
/// rest.
gm_requests *gm_queue_relax(gm_property *queue, gm_outbox *outbox);

//===----------------------------------------------------------------------===//
// Threads and sweeps
//===----------------------------------------------------------------------===//

typedef enum gm_work {
  GM_NODES,
  GM_MEMBERS,
  GM_QUEUE,
  GM_BATCHES,
  GM_SWEEP,
  GM_STRIPS
} gm_work;

/// Divides a loop over a graph or a frontier, by its edges in the direction
/// `rows` unless that is -1. Returns how many threads are worth starting. Those
/// share what `gm_next_portion`, `gm_queue_take`, `gm_rows_next` or
/// `gm_sweep_next` gives. With `postpones`, the portions of `GM_NODES` and
/// `GM_MEMBERS` leave out the nodes whose rows are too long for one thread.
int32_t gm_divide(gm_work work, void *source, int32_t rows, int32_t postpones);
/// After the loop, their slots as words.
const gm_list *gm_postponed(void);
/// Divides the row of such a node. Portions count from its start.
int32_t gm_divide_row(gm_graph *graph, gm_direction direction, int64_t slot);
/// Writes the first and the end of the next portion, or returns 0.
int32_t gm_next_portion(int64_t *bounds);

/// Around each thread's share.
void gm_thread_begin(void);
void gm_thread_end(const gm_word *results, int32_t count);
/// After all threads: their results, combined as by `gm_all_reduce`.
void gm_threads_join(gm_word *words, const uint8_t *plan, int32_t count);

/// Locks an index of all properties against the rank's other threads.
void gm_lock(int64_t index);
void gm_unlock(int64_t index);

typedef struct gm_slot_buffer {
  uint32_t *next, *end;
} gm_slot_buffer;

/// Where the calling thread puts the slots that it adds to a list. They are in
/// the list once the threads are joined.
gm_slot_buffer *gm_thread_buffer(gm_slot_list *list);
/// Makes room in a full one.
void gm_thread_grow_buffer(gm_slot_buffer *buffer);

typedef enum gm_schedule { GM_CHROMATIC, GM_DAG, GM_LAIKA } gm_schedule;

/// Starts a sweep that keeps the mirrors of `written` up to date.
void gm_sweep_begin(gm_graph *graph, gm_schedule schedule,
                    gm_property *const *written, int32_t count);
/// Lends the next slots, or returns 0 at the end. All ranks must get there.
/// `GM_LAIKA` lists the first and the end of each run of slots.
int32_t gm_sweep_next(gm_graph *graph, gm_list *slots);

//===----------------------------------------------------------------------===//
// One-sided access. Each call is complete at its target when it returns.
//===----------------------------------------------------------------------===//

/// Collective, and needed before any of the others. It may move `values`.
void gm_expose(gm_property *property);
void gm_barrier(void);

/// The address of one number of an element that is a vector.
int64_t gm_lane_address(gm_property *property, int64_t address, int64_t lane);
gm_word gm_get(gm_property *property, int64_t address);
/// May answer with any value that the element has had in this parallel loop.
gm_word gm_cached_get(gm_property *property, int64_t address);
void gm_put(gm_property *property, int64_t address, gm_word value);
/// Reduces the first value into the first property. If that changes it, the
/// other values are stored in the same atomic step.
void gm_accumulate(gm_reduction kind, int64_t address,
                   gm_property *const *properties, const gm_word *values,
                   int32_t count);

/// The same for one number of a vector. Replicated code updates it once.
gm_word gm_get_lane(gm_property *property, gm_word element, int64_t lane,
                    const char *where);
void gm_update_lane(gm_reduction kind, gm_property *property, gm_word element,
                    int64_t lane, gm_word value, const char *where);

enum { GM_PAGE_BITS = 8 };

/// In a solo region, copies of a node property's values for consecutive nodes.
/// Both tables are indexed by a node shifted by `GM_PAGE_BITS`, and have null
/// for a page that must be asked for. `gm_solo_end` writes the pages back.
typedef struct gm_pages {
  void **readable;
  void **writable;
} gm_pages;

/// In a solo region that does not write it: the values of an edge property for
/// a node's out-edges, as `gm_fetch_row` lends their ends.
const gm_list *gm_fetch_values(gm_property *property, gm_word node,
                               int32_t site, const char *where);

gm_pages *gm_pages_open(gm_property *property);
/// Puts a page in the tables. It may take any other out.
void gm_pages_fetch(gm_pages *pages, int64_t page, int32_t writes);

//===----------------------------------------------------------------------===//
// Contexts and built-ins
//===----------------------------------------------------------------------===//

/// Around a rank's share of a parallel loop. `draws` says that the loop uses
/// random numbers, so that it takes a seed from the sequential stream.
void gm_parallel_begin(int32_t draws);
void gm_parallel_end(void);
void gm_iteration(int64_t key);
/// Where the even share of the integers below `end` starts, for the rank that
/// is `ahead` of this one.
int64_t gm_block_start(int64_t end, int32_t ahead);

/// Whether this rank runs the region.
int32_t gm_solo_begin(void);
/// Collective: gives all ranks the `results` of the one that did.
void gm_solo_end(gm_word *results, int32_t count);

double gm_uniform(void);
int64_t gm_random(int64_t bound);

typedef enum gm_string_relation {
  GM_EQUAL,
  GM_EQUAL_IGNORING_CASE,
  GM_LESS,
  GM_CONTAINS,
  GM_BEGINS_WITH,
  GM_ENDS_WITH
} gm_string_relation;

int32_t gm_string_match(gm_string_relation relation, gm_word lhs, gm_word rhs);
int32_t gm_string_length(gm_word string);
const char *gm_string_text(gm_word string);

/// Each `{}` takes the next value; `types` has a `gm_type` for each. Replicated
/// code prints once.
void gm_print(const char *format, const uint8_t *types, const gm_word *values);
/// Writes a warning to standard error, formatted in the same way.
void gm_warn(const char *where, const char *format, const uint8_t *types,
             const gm_word *values);
/// Ends the run with a message, formatted in the same way.
void gm_fail(const char *where, const char *format, const uint8_t *types,
             const gm_word *values);
void gm_abort(const char *where, const char *message);

//===----------------------------------------------------------------------===//
// Collections and maps
//===----------------------------------------------------------------------===//

typedef struct gm_collection gm_collection;

typedef enum gm_collection_kind {
  GM_SET,
  GM_ORDER,
  GM_SEQ,
  GM_MAP
} gm_collection_kind;

typedef enum gm_combination {
  GM_ASSIGN,
  GM_APPEND, ///< For a set, the union.
  GM_PREPEND,
  GM_SUBTRACT,
  GM_INTERSECT,
  GM_TOGGLE ///< The symmetric difference.
} gm_combination;

/// An empty collection in the calling rank's memory. `value` matters only to a
/// map. Freed collections are reused with their memory.
gm_collection *gm_collection_new(gm_collection_kind kind, gm_type item,
                                 gm_type value);
void gm_collection_free(gm_collection *collection);

int64_t gm_collection_size(const gm_collection *collection);
int32_t gm_collection_contains(const gm_collection *collection, gm_word item);
int32_t gm_collection_is_subset(const gm_collection *collection,
                                const gm_collection *other);
/// The item at `index`; a set's items and a map's keys come in ascending order.
/// An item that is itself a collection is lent, not copied. Outside the range
/// the result is NIL, or a lent empty collection.
gm_word gm_collection_item(gm_collection *collection, int64_t index);

/// An item that is itself a collection is copied. Returns whether it was added.
int32_t gm_collection_insert(gm_collection *collection, gm_word item,
                             int32_t at_front);
void gm_collection_erase(gm_collection *collection, gm_word item);
/// Like `gm_collection_item` for an end, which is removed. A collection is lent
/// until the next pop.
gm_word gm_collection_pop(gm_collection *collection, int32_t at_front);
void gm_collection_clear(gm_collection *collection);
void gm_collection_combine(gm_collection *collection, gm_combination how,
                           gm_collection *other);

/// A missing key reads as zero, `False` or NIL, and stays missing.
gm_word gm_map_get(const gm_collection *map, gm_word key);
/// Reduces `value` into the entry, which starts from that default. `GM_ANY`
/// stores it.
void gm_map_update(gm_collection *map, gm_reduction how, gm_word key,
                   gm_word value);
/// The smallest key among those with the least (`GM_MIN`) or greatest
/// (`GM_MAX`) value, in logarithmic time; the default if the map is empty.
gm_word gm_map_best_key(gm_collection *map, gm_reduction which);

/// Sequential code keeps a copy of a collection on every rank. Between `share`
/// and `merge` (collective) ranks and threads may change it independently by
/// insert, erase, clear, update and every combination but intersect and toggle.
/// `contains` and `gm_map_get` then see the thread's own stores; nothing else
/// may be called. After `merge` all copies agree, and inserts are in order of
/// iteration.
void gm_collection_share(gm_collection *collection);
void gm_collection_merge(gm_collection *collection, int32_t may_spread);
/// Collective: every copy becomes that of rank 0.
void gm_collection_broadcast(gm_collection *collection);

/// With `may_spread`, a large collection is *spread*: each key is on one rank.
/// A list may then only grow. Its size stays known, and it can be shared,
/// cleared and assigned to another. But a look-up finds only what was fetched.
int32_t gm_collection_is_spread(const gm_collection *collection);
/// Notes a key for the next fetch. Threads may do so at once.
void gm_collection_want(gm_collection *collection, gm_word key);
/// Collective: brings the entries that were wanted, or one for
/// `gm_map_best_key`.
void gm_collection_fetch(gm_collection *collection);
void gm_map_fetch_best(gm_collection *map, gm_reduction which);
/// Collective: appends the nodes or edges that this rank owns to the sequence
/// `items`, and their indices in the collection to `indices`, unless it is
/// null.
void gm_collection_fetch_owned(gm_collection *collection, gm_graph *graph,
                               gm_collection *items, gm_collection *indices);
/// Collective: gives every rank all of it again.
void gm_collection_replicate(gm_collection *collection);

/// A property whose values are collections. An element lives with the owner of
/// its node or edge, and on all ranks only after `replicate`.
typedef struct gm_table gm_table;

gm_table *gm_table_new(gm_graph *graph, gm_type key, gm_collection_kind kind,
                       gm_type item);
void gm_table_free(gm_table *table);
/// The element, lent until the next collective call on the table.
gm_collection *gm_table_element(gm_table *table, gm_word key,
                                const char *where);
/// Collective: gives every rank every element. Free if they still have them.
void gm_table_replicate(gm_table *table);
/// Between `share` and `merge` (collective) an owned element is an ordinary
/// collection, and any other is a shared one whose changes go to the owner.
/// `merge` drops the replicas.
void gm_table_share(gm_table *table);
void gm_table_merge(gm_table *table);
/// Collective: every replica becomes that of rank 0.
void gm_table_broadcast(gm_table *table);

/// Rows of words, which ranks and threads add to at will. Replicated code adds
/// a row once. A null relation keeps none.
typedef struct gm_relation gm_relation;

void gm_relation_add(gm_relation *relation, const gm_word *row);

#ifdef __cplusplus
} // extern "C"
#endif

#endif // GM_RUNTIME_ABI_H
