//! Makes the masses of two sides add up alike.

use crate::assignment::flow::Mass;

/// Scales the greater of two lists of amounts down to the sum of the other.
pub(in crate::assignment) fn even_out(lists: [&mut [Mass]; 2]) {
    let sums = lists.each_ref().map(|list| list.iter().sum::<Mass>() as u128);
    let least = sums[0].min(sums[1]);
    for (list, sum) in lists.into_iter().zip(sums).filter(|it| it.1 > least) {
        // What rounding has left over so far, in parts of `sum`.
        let mut carried = 0;
        for amount in list {
            let share = carried + *amount as u128 * least;
            // Most shares are 0 where one side has far more, and a division is slow.
            (*amount, carried) =
                if share < sum { (0, share) } else { ((share / sum) as Mass, share % sum) };
        }
    }
}
