//! The numbers that tune the matching of shapes, and what each trades. None changes how many
//! pairs are found.

// The combinatorial solver

/// A vertex with at least this many neighbours is crowded, and lists only so many. Longer lists
/// take more memory, and leave fewer searches of the index.
pub(super) const LISTED_NEIGHBORS: usize = 20;

/// How many more it may list in far branches of the tree: one for each level that a tree can have.
pub(super) const MOST_FAR_NEIGHBORS: usize = 32;

/// The most vertices in a region, whose search then stays in the cache. Smaller regions leave more
/// vertices free at their borders.
pub(super) const REGION: usize = 1 << 15;

/// How often one vertex may grow its tree before the others get a turn. Each turn costs a search,
/// but a tree that took all the neighbours of a crowded vertex would give them up again at its
/// first augmentation.
pub(super) const GROWTH_PER_TURN: usize = 4;

// Sparsification

/// The vertices whose neighbours are counted to tell whether the input is dense. More judge uneven
/// input better, at a long search each.
pub(super) const DENSITY_SAMPLE: usize = 16;

/// Unless most of them have this many, the combinatorial solver is faster on its own.
pub(super) const DENSE_DEGREE: usize = 4096;

/// Before that solver, there is one search for so many items. More would cost what they save.
pub(super) const ITEMS_PER_HASTY_SEARCH: usize = 2;

/// The searches for each item before the algebraic solver, whose cost grows so fast with density
/// that many pay.
pub(super) const THOROUGH_SEARCHES_PER_ITEM: usize = 64;

/// How many members are marked or reported in the time of one search, which charges both to one
/// budget.
pub(super) const STEPS_PER_SEARCH: usize = 32;

/// Smaller clusters could lose too few members to pay for a search.
pub(super) const LEAST_REDUCED_CLUSTER: usize = 4;

/// The spacings that a shape tries, in units of about its own size; 0 stands for its middle. Coarse
/// lattices gather larger clusters, and fine ones pierce thinner shapes.
pub(super) const LATTICE_SCALES: [f64; 7] = [2.0, 1.0, 0.5, 0.25, 0.125, 0.0625, 0.0];

// The algebraic solver

/// A piece with no more vertices than this is a leaf. Larger leaves save cuts, and their
/// elimination takes cubic time.
pub(super) const LEAF_VERTICES: usize = 20;

/// A piece is cut only if it has this many vertices for each in the separator. Otherwise one dense
/// matrix is cheaper than three.
pub(super) const LEAST_VERTICES_PER_SEPARATOR: usize = 3;

/// A sphere has at least one in so many edges on each side. A looser balance finds smaller
/// separators, and makes the tree deeper.
pub(super) const SPHERE_BALANCE: usize = 3;

/// The same for the finished cut, which is looser since the edges across the sphere have moved.
pub(super) const CUT_BALANCE: usize = 4;

/// A piece tries one sphere for each doubling of its size beyond this many. Each costs a sort, and
/// a smaller separator saves most in a large piece.
pub(super) const DOUBLINGS_WITHOUT_SPHERE: u32 = 5;

/// The fewest tried: one around a random vertex, and one around the farthest from it.
pub(super) const FEWEST_SPHERES: u32 = 2;

/// The most tried, since each further one is less likely to be the best.
pub(super) const MOST_SPHERES: u32 = 6;

// Polygons

/// A direction becomes an axis if this many sides of the sample face it. A rarer one would seldom
/// separate two polygons.
pub(super) const LEAST_SIDES_PER_NORMAL: usize = POLYGON_SAMPLE / 16;

/// About how many polygons show which directions are common. More notice rarer ones, at an angle
/// for each side.
pub(super) const POLYGON_SAMPLE: usize = 64;

/// The most slanted axes. Each tightens the enclosures, and lengthens every test of two.
pub(super) const MOST_NORMALS: usize = 10;

/// How finely directions are told apart. Too fine a scale would let rounding split the sides of
/// translates.
pub(super) const DIRECTIONS_PER_RADIAN: f64 = 1e5;
