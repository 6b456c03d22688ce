//! The constants of the predictions that were fitted to counts, and not derived.
//!
//! `benches/choice/fit.py` fits them again, and reads this file to do so. Each section names the problems whose scans
//! its constants can change.

// Problems: sssp bfs mst components dfs scc bcc toposort

/// Of the ln k running minima among k random offers, the share that a search sees, whose offers tend to rise.
pub const LOWERING_SHARE: f64 = 0.7;
/// A binary heap's reads for each write.
pub const HEAP_READS: f64 = 1.8;
/// A search tree's reads for each level of an update, and its writes for the whole of one.
pub const TREE_READS: f64 = 4.5;
pub const TREE_WRITES: f64 = 10.0;
/// A run is read back in so many pieces for each heap of entries, and a merge writes a heap in so many.
pub const RUN_READ_PIECES: f64 = 16.0;
pub const RUN_WRITE_PIECES: f64 = 8.0;
/// About how often a search in order of vertex reads a random graph.
pub const SWEEPS: f64 = 6.0;
/// The pages that a frontier keeps in use in each long row of a grid.
pub const ROW_PAGES: f64 = 2.0;
/// Results that are set aside are written in order at the end, after about half as many pages were written in place.
pub const DEFERRED_WRITES: f64 = 1.5;

// Problems: sssp mst

/// The frontier of a map is up to so many times √n, and that of any graph up to this share of n.
pub const MAP_FRONTIER: f64 = 4.0;
pub const RANDOM_FRONTIER: f64 = 0.75;
/// A graph with no more arcs a vertex than a grid, and well under a random graph's scatter, is taken for a map.
pub const MAP_DEGREE: f64 = 4.0;
pub const MAP_SCATTER: f64 = 0.6;
/// A heap has about one part in so many of the cache.
pub const HEAP_CACHE_SHARE: f64 = 4.0;
/// A frontier of so many times the settled vertices goes on growing, to this share of the arcs.
pub const GROWING: f64 = 1.5;
pub const WIDEST_SHARE: f64 = 0.3;
/// What a refill reads on average: the keys and spans of settled vertices, and the arcs that it cannot skip.
pub const REFILL_VERTEX_READS: f64 = 1.3;
pub const REFILL_ARC_READS: f64 = 0.42;
/// So many times as many vertices pass through a small queue in a refill as stay.
pub const REFILL_TURNOVER: f64 = 2.0;
/// Without order in the keys, a phase goes on through every lighter edge that it finds, and so has fewer refills.
pub const UNORDERED_REFILLS: f64 = 0.5;
/// The share of the stored keys that a spilling search's refill reads.
pub const SPILL_SCAN_SHARE: f64 = 0.8;
/// A heap that drops repeats takes in about so many times its capacity before it must write a run.
pub const HEAP_INTAKE: f64 = 4.0;
/// Runs may cost as little as this share of their forecast, and the first may cost this share of the whole search's.
pub const LEAST_RUN_SHARE: f64 = 0.3;
pub const RUN_TRIAL_SHARE: f64 = 0.1;
/// The excess that is tolerated before the first change of strategy, as a share of what the search must pay in any case.
pub const FIRST_TOLERANCE: f64 = 0.015625;
/// A trial of two more phases may cost this share of the whole search's forecast, and so many writes a vertex.
pub const TRIAL_SHARE: f64 = 0.15;
pub const TRIAL_WRITES: f64 = 2.0;
/// With up to so many phases in all, one of them is not cheap.
pub const FEW_PHASES: f64 = 16.0;
/// Leaving runs abandons the offers in them, which stand for at most this share of the vertices left.
pub const MOST_ABANDONED: f64 = 0.75;

// Problems: mst

/// Borůvka's rounds that read anything, as a share of log n; what a round reads of each vertex's nodes; and how often a
/// node is written.
pub const BORUVKA_ROUND_SHARE: f64 = 0.37;
pub const BORUVKA_NODE_READS: f64 = 6.0;
pub const BORUVKA_NODE_WRITES: f64 = 2.8;
/// The same of the filtered Kruskal, with what it leaves to Borůvka's algorithm.
pub const FILTER_SCANS: f64 = 1.6;
pub const FILTER_NODE_READS: f64 = 13.4;
pub const FILTER_NODE_WRITES: f64 = 2.1;
/// The scans of the semi-external forest if one does not do, and the edges that further ones look at for each vertex.
pub const FOREST_SCANS: f64 = 1.5;
pub const FOREST_EDGES_EACH: f64 = 0.6;

// Problems: components

/// The further cells that an arc of a random graph reads, on the way to its root.
pub const UNCACHED_WALK: f64 = 2.0;
/// The scans that marking a random graph takes, with the one for the other components.
pub const MARKING_SCANS: f64 = 3.0;
/// Marks reach most of a graph from this scatter on, and little of one whose scatter is less by this much.
pub const MARKED_SCATTER: f64 = 0.75;
pub const MARKED_SCATTER_RANGE: f64 = 0.5;

// Problems: dfs scc bcc toposort

/// Even on a grid or a road map, a walk misses about this share of the pages that a frontier would.
pub const LEAST_WALK_SCATTER: f64 = 0.25;

// Problems: apsp

/// Of the pairs of a row and a pivot, the share that the plain loops relax on most graphs.
pub const RELAXED_SHARE: f64 = 0.5;
/// How often they write each page, on most graphs at least.
pub const LOOP_REWRITES: f64 = 3.0;

// Problems: sort

/// Quicksort's reads and writes of a key, for each level and in all.
pub const QUICKSORT_LEVEL_READS: f64 = 1.07;
pub const QUICKSORT_READS: f64 = 0.2;
pub const QUICKSORT_LEVEL_WRITES: f64 = 0.45;
pub const QUICKSORT_WRITES: f64 = 1.4;
/// Its passes over the pages, for each level that is not cached and in all.
pub const QUICKSORT_LEVEL_PASSES: f64 = 1.1;
pub const QUICKSORT_PASSES: f64 = 1.7;
/// How far a key's depth in a red-black tree is below log n, and the links that its insertion writes.
pub const TREE_DEPTH_SHORTFALL: f64 = 1.1;
pub const TREE_LINK_WRITES: f64 = 3.0;

// Problems: edit-distance lcs

/// The segments of a path sketch in each block, on DNA and on random strings.
pub const SEGMENTS_PER_BLOCK: f64 = 1.5;
/// What evaluating it reads and sweeps, for each column of a superrow and each slab above that in the rectangle.
pub const EVALUATION_READS: f64 = 5.0;
pub const EVALUATION_COLUMNS: f64 = 3.2;

// Problems: optimal-bst

/// The reads and writes of an entry in Knuth's algorithm, when every access goes to large memory.
pub const KNUTH_READS: f64 = 6.0;
pub const KNUTH_WRITES: f64 = 1.1;
/// The share of the entries that have a new root, and of the rows that the roots of one row lie in.
pub const KNUTH_NEW_ROOTS: f64 = 0.6;
pub const KNUTH_REVISITED_ROWS: f64 = 0.75;

// Problems: priority-queue ordered-map

/// How much more than the others a buffered collection may be predicted to cost. Keys that are in order, or repeat,
/// make it many times cheaper and the others hardly so.
pub const BUFFERED_MARGIN: f64 = 1.3;
/// The reads and writes of a key in a binary heap, beyond those for each level.
pub const HEAP_KEY_READS: f64 = 0.3;
pub const HEAP_KEY_WRITES: f64 = 0.6;
/// The links that a queue on a red-black tree reads for each level and in all, and those that it writes.
pub const TREE_QUEUE_LEVEL_READS: f64 = 1.8;
pub const TREE_QUEUE_READS: f64 = 5.5;
pub const TREE_QUEUE_WRITES: f64 = 6.5;
/// The links that a map on one reads and writes beyond its searches.
pub const TREE_MAP_LINKS: f64 = 4.0;
/// The share of a B-tree's node that random keys fill.
pub const B_TREE_FILL: f64 = 0.69;
/// The links that it reads for each level, the entries that it shifts, and the links that it writes.
pub const B_TREE_LEVEL_READS: f64 = 1.6;
pub const B_TREE_SHIFTS: f64 = 7.6;
pub const B_TREE_WRITES: f64 = 2.0;
/// Searching the runs of a buffered map costs at most so many merges of them, since it then merges.
pub const MOST_UNMERGED_PASSES: f64 = 1.25;
