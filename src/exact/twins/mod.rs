//! Repeated items where no triangle inequality says that they belong together.
//!
//! *Twins* are items at one place, in one group and with the same caliper values. Under a maximum
//! distance some of them may be needed elsewhere, but seldom many. So most are paired off, the
//! rest are solved, and the duals are extended to those that were set aside. Where that weakens
//! the bound, more are kept and the solve is repeated.
//!
//! # Extending the duals
//!
//! Take a *window* of kept twins, in order of rank, of which every item may be paired with at least
//! two if it may be with the new twins. Let L and H be the least and the greatest Z between two
//! neighbours in it. Put an even number of further twins into the smallest blossom around the
//! window, which stays odd, and give each Y = (the window's least Y) − 2·(H − L).
//!
//! For any item x, at most one twin a of the window has Z(a, x) > H. So the pair of x and
//! some other a is allowed and holds, and it has no more slack than the pair of x and a new
//! twin. Each new twin adds Y − L to the bound, which is 0 if the window's own duals are.

mod classes;
mod solve;

pub(super) use classes::Twins;
pub(crate) use solve::without_twins;
