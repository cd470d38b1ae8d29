//! The numbers that tune the solver for two sets, and what each trades.
//!
//! The proof holds whatever they are. They change the time and the memory, and which of several
//! optima is found; those under "Precision" also decide how close the bound comes to the total.
//! Margins for rounding are not here, but beside the arithmetic that they protect. The checker
//! keeps its own numbers, since it shares nothing with the solver.

use crate::exact::TOLERANCE;

// Nodes and levels

/// How many nodes make a coarser one: a square's worth in the plane. More give fewer levels to
/// solve, and a poorer guess from each.
pub(super) const NODES_PER_COARSER_NODE: usize = 4;

/// A group with no more nodes on a side is not thinned. A higher number saves small levels, and
/// leaves more to solve without a guess.
pub(super) const MOST_NODES_UNTHINNED: usize = 32;

/// A coarser level is made only if it has less than this fraction of the nodes. A larger one would
/// cost nearly as much as the level that it is to speed up.
pub(super) const LARGEST_COARSER_SHARE: (usize, usize) = (2, 3);

/// The scarcer side asks, since its paths end soonest, unless its nodes have this many times the
/// mass of the other side's. Each search from such a node would scan all its partners.
pub(super) const MOST_PARTNERS_OF_ASKER: usize = 64;

/// Copies are merged if more than one item in so many is one. Merging shrinks the level, and costs
/// a second index.
pub(super) const ITEMS_PER_COPY: usize = 16;

/// How many neighbouring items of a group are compared to find that share. More judge it better, at
/// a distance each.
pub(super) const COPY_SAMPLE: usize = 4096;

// Whether coarser levels pay

/// With this many times the askers' mass, the holders may have room nearby, and a sample decides. A
/// lower number samples more often; a higher one solves coarser levels that may not be needed.
pub(super) const PLENTY_OF_HOLDERS: usize = 3;

/// Coarser levels are solved if more than this share of the sample find their nearest holder taken.
/// Below it, paths stay short, and the levels would cost more than they save.
pub(super) const MOST_REFUSED_SHARE: f64 = 0.35;

/// The sample is of runs of neighbouring askers, since those are what compete. More runs see more
/// regions, at a search for each asker.
pub(super) const DEMAND_SAMPLE_RUNS: usize = 32;

/// The askers in each run. A short run is cheap, and misses the rivals just beyond its ends.
pub(super) const DEMAND_SAMPLE_RUN_LEN: usize = 128;

/// Without an index, one asker in so many is sampled. Rivals then lie anywhere, so a smaller sample
/// meets too few of them, but each asker in it reads all its costs.
pub(super) const ASKERS_PER_UNINDEXED_SAMPLE: usize = 8;

// Centring the duals of a coarser level

/// No spring is stiffer than one with this share of the usual play. With less, a few springs rule
/// all; with more, tight pairs pin the duals no better than loose ones.
pub(super) const LEAST_PLAY: f64 = 0.25;

/// In the preconditioner, each length of run is this power of two times the last. Fewer lengths
/// make a step cheaper, and more steps needed.
pub(super) const CENTRING_RUN_BITS: usize = 2;

/// The most steps of conjugate gradients. Each reads all springs, and brings the guess nearer the
/// middle.
pub(super) const MOST_CENTRING_STEPS: usize = 60;

/// The steps end at this share of the first residual, squared and in the norm of the
/// preconditioner. A smaller share gives a better guess for more steps.
pub(super) const CENTRING_RESIDUAL: f64 = 1e-5;

// One column

/// The method for a line takes memory for each unit of mass, so beyond this many for each item the
/// slower general search is used.
pub(super) const MOST_LINE_MASS_PER_ITEM: usize = 16;

/// It gives way to that search, too, after measuring this many pairs for each unit of mass. A
/// higher number gives up less often, and wastes more when it does.
pub(super) const MOST_LINE_PAIRS_PER_MASS: usize = 20_000;

// The auction

/// With fewer holders no search is long, so an auction would save nothing.
pub(super) const FEWEST_AUCTION_HOLDERS: usize = 1000;

/// An auction is held if at most one holder in so many stays free, and as few have an unusual mass.
/// With more free ones searches end soon anyway, and bids treat all masses alike.
pub(super) const HOLDERS_PER_EXCEPTION: usize = 64;

/// The first step, as a share of the *lead* of a typical best candidate over the worst. A large
/// step settles long ranges in few bids, and blurs the guess that it starts from.
pub(super) const FIRST_BID_STEP: f64 = 0.05;

/// The last step, in leads. A finer one takes more phases, and leaves less to the searches.
pub(super) const LAST_BID_STEP: f64 = 5e-4;

/// By this factor the step shrinks between phases, and grows within a phase that drags on. A
/// greater one gives fewer phases, each with more bids.
pub(super) const BID_STEP_FACTOR: f64 = 3.0;

/// The bids for each holder after which a phase drags on. Fewer end a price war sooner, and coarsen
/// some steps needlessly.
pub(super) const SLOW_BIDS_PER_HOLDER: usize = 12;

/// Bounds the time of an auction whose step keeps growing back. What is left falls to the searches.
pub(super) const MOST_AUCTION_PHASES: usize = 10;

/// A phase ends when one bidder is left for so many holders. Those would take most of the bids,
/// though each leaves a long search.
pub(super) const HOLDERS_PER_STRAGGLER: usize = 5000;

/// The same for a small level, where that share would be none.
pub(super) const FEWEST_STRAGGLERS: usize = 2;

/// After a step of this many leads, the candidates were chosen under quite other duals, and are
/// priced again. A lower number keeps them fresher, at a pricing each time.
pub(super) const LARGE_BID_STEP: f64 = 0.2;

/// If a phase is broken off and pricing then undercuts fewer than one asker for so many holders,
/// the candidates were not at fault, and auctions are given up. A higher number persists longer.
pub(super) const HOLDERS_PER_UNDERCUT: usize = 200;

/// How long a chain of outbid askers is followed at once, at first. It doubles with each pass.
/// Short chains let every asker bid before any two fight.
pub(super) const FIRST_BID_CHAIN: usize = 4;

/// The longest such chain. A chain stays in the cache, but keeps the other bidders waiting.
pub(super) const LONGEST_BID_CHAIN: usize = 256;

/// The most leads that a bid adds to the step. A bold bid saves later ones, but the bidder may have
/// better offers than its second candidate.
pub(super) const BOLDEST_BID: f64 = 0.3;

// Searching

/// How many leads a dual may rise in the first round. A short stride takes more rounds; a long one
/// follows poor candidates, and spoils the duals around them.
pub(super) const FIRST_STRIDE: i64 = 4;

/// The stride's growth after a round in which it held a search back. It trades as the first stride
/// does, and a few such rounds lift it altogether.
pub(super) const STRIDE_GROWTH: i64 = 4;

/// The same if pricing then undercut nobody. Slower growth would spend rounds on candidates that
/// have held so far.
pub(super) const TRUSTED_STRIDE_GROWTH: i64 = STRIDE_GROWTH.pow(3);

/// How many askers' leads are sorted to find the typical one. More give a steadier value for a
/// longer sort.
pub(super) const LEAD_SAMPLE: usize = 1024;

/// The quartile of those that counts as typical. A lower one is pulled down by ties, and the
/// greatest is an outlier's.
pub(super) const TYPICAL_LEAD_QUARTILE: usize = 3;

/// Where offers tie, the lead is taken to be this many tolerances. With fewer, strides and bids
/// would hardly move the duals; with more, they would overshoot small true leads.
pub(super) const LEAST_LEAD_IN_TOLERANCES: i64 = 1 << 20;

/// Searches' budgets grow by this factor from pass to pass, so that near partners are taken before
/// far ones are sought. Slower growth keeps that order better, and repeats more searches.
pub(super) const BUDGET_GROWTH: usize = 8;

/// How many nodes are scanned between looks at the clock. Fewer stop a run sooner, and cost more
/// looks.
pub(super) const SCANS_PER_STOP_CHECK: usize = 1 << 14;

/// The search for the ceiling first moves it by its value shifted right this far. A small step
/// keeps more pairs in place, and takes more tries if the ceiling is far off.
pub(super) const FIRST_CEILING_STEP_BITS: u32 = 6;

// Candidates and pricing

/// With this many askers for each holder, lists stay narrow however they compete. A search scans
/// every partner of a holder that it reaches, and few holders are near any asker.
pub(super) const MOST_ASKERS_PER_HOLDER_FOR_BREADTH: usize = 12;

/// The spare candidates of an asker where few compete. More make each search slower, and save
/// rounds.
pub(super) const NARROW_BREADTH: usize = 2;

/// The same where many compete, so that an asker seldom gets its first choice.
pub(super) const WIDE_BREADTH: usize = 12;

/// The same while only the number of pairs is sought.
pub(super) const COUNTING_BREADTH: usize = 7;

/// An asker takes this many more for each further holder that it needs, since some will go to its
/// rivals. It trades as the breadth does.
pub(super) const CANDIDATES_PER_PARTNER: usize = 2;

/// The most that one asker takes in a round. More save rounds for a heavy asker, but finding them
/// takes time that grows as their square.
pub(super) const MOST_CANDIDATES: usize = 256;

/// How many old candidates an asker keeps when it drops some. Each slows every search, but with
/// fewer, dropped ones are soon needed again.
pub(super) const FEWEST_KEPT_CANDIDATES: usize = 32;

/// It keeps at least this many rounds' worth, for the same reason.
pub(super) const KEPT_ROUNDS_OF_CANDIDATES: usize = 2;

/// It drops some once it has this many times what it keeps. A lower number keeps lists shorter, and
/// sorts them more often.
pub(super) const PILE_BEFORE_DROPPING: usize = 2;

/// After so many pricings no candidate is dropped any more, so the rounds must end. Until then
/// lists stay short, at the risk of finding a candidate twice.
pub(super) const MOST_DROPPING_PRICINGS: usize = 64;

/// Boxes get planes if more than one dual in so many is below the greatest. Over level duals a
/// plane prunes nothing, and still costs a test at each box.
pub(super) const DUALS_PER_LOWER_DUAL: usize = 16;

/// In more dimensions a box is too wide for a plane to prune enough to pay for its test.
pub(super) const MOST_PLANE_DIMENSIONS: usize = 12;

/// On the unit sphere, a longer chord gets no tangent. Towards the antipode the slope has no limit,
/// so a plane there would magnify rounding and prune little.
pub(super) const LONGEST_SLOPED_CHORD: f64 = 1.99;

/// Making a scan reads all items of both sets, so a group gets one only if it has a node for so
/// many of them. Smaller groups use their tree, though it prunes little.
pub(super) const MOST_ITEMS_PER_SCANNED_NODE: usize = 128;

// Precision

/// All the askers together may fall short by twice this share of the optimum's size. More ends the
/// rounds sooner among near ties, and uses up more of what counts as optimal.
pub(super) const LEEWAY: f64 = TOLERANCE / 32.0;

/// The least tolerance, in units. Costs are rounded down to even numbers, so with less the rounds
/// would chase rounding; more would loosen the bound.
pub(super) const LEAST_TOLERANCE: i64 = 2;

/// How far the bound may fall short if all costs are whole. Anything below 1 proves the very
/// optimum; less leaves room for rounding, and takes finer units.
pub(super) const WHOLE_COSTS_SHORTFALL: f64 = 0.25;

/// The most of that shortfall that the leeway may be. It counts twice, and rounding needs the rest.
pub(super) const LEEWAY_OF_SHORTFALL: f64 = 0.25;

/// With a bound within this share of the total, no finer units are tried. A smaller share solves
/// again more often; a greater one leaves the checker's rounding no room.
pub(super) const PRECISE_ENOUGH: f64 = TOLERANCE / 2.0;

/// Units are chosen for this many times the guessed total. More makes them coarser; with less, a
/// low guess more often forces a second solve.
pub(super) const GUESS_HEADROOM: f64 = 2.0;

/// A level that is not yet proved is solved again if the units would be this many times finer. A
/// lower number spends whole solves on a bit or two.
pub(super) const LEAST_REFINEMENT: f64 = 4.0;

// Work for one thread. Larger pieces cost less to hand out, and are shared less evenly.

/// The nodes whose lists of candidates share an allocation, and are priced and rewritten together.
pub(super) const NODES_PER_ARC_RUN: usize = 256;

/// Searches for a best offer. Few enough that a small sample is shared out too.
pub(super) const WISHES_PER_TASK: usize = 96;

/// The fewest askers whose springs are made together.
pub(super) const SPRING_ASKERS_PER_TASK: usize = 256;

/// The fewest pairs that are weighed together.
pub(super) const PAIRS_PER_TASK: usize = 1 << 12;

/// The columns whose lightest pairs are sought together, so that a table's rows are read in runs.
pub(super) const COLUMNS_PER_TASK: usize = 256;

/// The cells of a table that are checked together.
pub(super) const CELLS_PER_TASK: usize = 1 << 14;
