//! Grouping by disjoint sets.

use disjoint::DisjointSet;

/// Groups the members, which `sets` numbers in order. Members keep their order, and
/// groups come in the order of their first members.
pub(crate) fn split<T>(members: impl IntoIterator<Item = T>, sets: DisjointSet) -> Vec<Vec<T>> {
    let mut places = vec![None; sets.len()];
    let mut groups: Vec<Vec<T>> = Vec::new();
    for (index, member) in members.into_iter().enumerate() {
        let place = *places[sets.root_of(index)].get_or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[place].push(member);
    }
    groups
}
