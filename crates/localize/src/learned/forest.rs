//! Boosted decision trees.
//!
//! As text, the first line names the features, and each further line is a tree in prefix order.
//! `3<1.5` goes left when feature 3 is below 1.5, `3&a` when its category is in the hexadecimal
//! bit set, and a bare number is a leaf.

use super::Column;

/// So many trees are walked side by side and without branches, as no processor can foretell a tree's way.
const LANES: usize = 8;

#[derive(Debug, Default)]
pub struct Forest {
    /// All trees in prefix order: a left child follows its parent.
    nodes: Vec<TreeNode>,
    roots: Vec<u32>,
    /// The sets of categories, kept apart so that a node is small.
    sets: Vec<u128>,
}

#[derive(Clone, Copy, Debug)]
struct TreeNode {
    test: Test,
    feature: u16,
    /// A threshold, or the value of a leaf.
    number: f32,
    set: u32,
    /// That of a leaf is the leaf itself.
    right: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Test {
    Leaf,
    Below,
    Among,
}

impl Forest {
    pub fn parse(text: &str, columns: &[Column]) -> Result<Self, String> {
        let mut lines = text.lines();
        let place = |name| {
            let found = columns.iter().position(|column| column.name == name);
            found.map(|index| index as u16).ok_or_else(|| format!("the model reads an unknown feature `{name}`"))
        };
        let features: Vec<u16> = lines.next().unwrap_or("").split_whitespace().map(place).collect::<Result<_, _>>()?;
        let mut forest = Self { sets: vec![0], ..Self::default() };
        for (number, line) in lines.enumerate() {
            forest
                .read_tree(line, &features)
                .ok_or_else(|| format!("tree {} of the model is malformed", number + 1))?;
        }
        Ok(forest)
    }

    fn read_tree(&mut self, line: &str, features: &[u16]) -> Option<()> {
        self.roots.push(self.nodes.len() as u32);
        // The splits whose right child is still to come.
        let mut open = Vec::new();
        let mut words = line.split_ascii_whitespace();
        loop {
            let (node, at) = (TreeNode::parse(words.next()?, features, &mut self.sets)?, self.nodes.len());
            self.nodes.push(TreeNode { right: at as u32, ..node });
            if node.test != Test::Leaf {
                open.push(at);
            } else if let Some(split) = open.pop() {
                self.nodes[split].right = at as u32 + 1;
            } else {
                return words.next().is_none().then_some(());
            }
        }
    }

    /// The log-odds for one row of features.
    pub fn score(&self, row: &[f32]) -> f32 {
        let leaves = self.roots.chunks(LANES).flat_map(|roots| {
            let mut lanes: [u32; LANES] = std::array::from_fn(|lane| roots[lane.min(roots.len() - 1)]);
            let step = |moved: bool, at: &mut u32| moved | (std::mem::replace(at, self.next(*at, row)) != *at);
            while lanes.iter_mut().fold(false, step) {}
            lanes.into_iter().take(roots.len())
        });
        leaves.map(|at| self.nodes[at as usize].number).sum()
    }

    fn next(&self, at: u32, row: &[f32]) -> u32 {
        let TreeNode { test, feature, number, set, right } = self.nodes[at as usize];
        let value = row.get(usize::from(feature)).copied().unwrap_or_default();
        let is_among = self.sets[set as usize].unbounded_shr(value as u32) & 1 == 1;
        std::hint::select_unpredictable(is_among | (test == Test::Below) & (value < number), at + 1, right)
    }
}

impl TreeNode {
    fn parse(word: &str, features: &[u16], sets: &mut Vec<u128>) -> Option<Self> {
        let leaf = Self { test: Test::Leaf, feature: 0, number: 0.0, set: 0, right: 0 };
        let Some(split) = word.bytes().position(|byte| byte == b'<' || byte == b'&') else {
            return Some(Self { number: word.parse().ok()?, ..leaf });
        };
        let feature = *features.get(word[..split].parse::<usize>().ok()?)?;
        Some(match word[split..].split_at(1) {
            ("<", threshold) => Self { test: Test::Below, feature, number: threshold.parse().ok()?, ..leaf },
            (_, bits) => {
                sets.push(u128::from_str_radix(bits, 16).ok()?);
                Self { test: Test::Among, feature, set: sets.len() as u32 - 1, ..leaf }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Forest, String> {
        Forest::parse(text, &["x", "y"].map(|name| Column { name, categorical: false, scouted: true }))
    }

    #[test]
    fn a_score_is_the_sum_of_one_leaf_of_each_tree() {
        let forest = parse("y x\n1<1.5 0&a 1 2 4\n0.5").unwrap();
        assert_eq!([[1., 3.], [1., 2.], [2., 3.]].map(|row| forest.score(&row)), [1.5, 2.5, 4.5]);
    }

    #[test]
    fn a_tree_with_too_few_or_too_many_nodes_is_refused() {
        for tree in ["0<1 2", "0<1 2 3 4", "1<1 2 3"] {
            assert_eq!(parse(&format!("x\n{tree}")).unwrap_err(), "tree 1 of the model is malformed");
        }
    }
}
