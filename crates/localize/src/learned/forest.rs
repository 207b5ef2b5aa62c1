//! Boosted decision trees.
//!
//! As text, the first line names the features, and each further line is a tree in prefix order.
//! `3<1.5` goes left when feature 3 is below 1.5, `3&a` when its category is in the hexadecimal
//! bit set, and a bare number is a leaf.

use super::Column;

#[derive(Debug, Default)]
pub struct Forest {
    /// All trees in prefix order: a left child follows its parent.
    nodes: Vec<TreeNode>,
    roots: Vec<u32>,
    /// The sets of categories, kept apart so that a node is small.
    sets: Vec<u128>,
}

#[derive(Clone, Copy, Debug)]
enum TreeNode {
    Leaf(f32),
    Below { feature: u16, threshold: f32, right: u32 },
    Among { feature: u16, set: u32, right: u32 },
}

impl Forest {
    pub fn parse(text: &str, columns: &[Column]) -> Result<Self, String> {
        let mut lines = text.lines();
        let place = |name| {
            let found = columns.iter().position(|column| column.name == name);
            found.map(|index| index as u16).ok_or_else(|| format!("the model reads an unknown feature `{name}`"))
        };
        let features: Vec<u16> = lines.next().unwrap_or("").split_whitespace().map(place).collect::<Result<_, _>>()?;
        let mut forest = Self::default();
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
            let node = TreeNode::parse(words.next()?, features, &mut self.sets)?;
            self.nodes.push(node);
            let next = self.nodes.len();
            if !matches!(node, TreeNode::Leaf(_)) {
                open.push(next - 1);
            } else if let Some(TreeNode::Below { right, .. } | TreeNode::Among { right, .. }) =
                open.pop().map(|at| &mut self.nodes[at])
            {
                *right = next as u32;
            } else {
                return words.next().is_none().then_some(());
            }
        }
    }

    /// The log-odds for one row of features.
    pub fn score(&self, row: &[f32]) -> f32 {
        self.roots.iter().map(|&root| self.leaf(root, row)).sum()
    }

    fn leaf(&self, mut at: u32, row: &[f32]) -> f32 {
        loop {
            let (left, right) = match self.nodes[at as usize] {
                TreeNode::Leaf(value) => return value,
                TreeNode::Below { feature, threshold, right } => (row[usize::from(feature)] < threshold, right),
                TreeNode::Among { feature, set, right } => {
                    (self.sets[set as usize].unbounded_shr(row[usize::from(feature)] as u32) & 1 == 1, right)
                }
            };
            at = if left { at + 1 } else { right };
        }
    }
}

impl TreeNode {
    fn parse(word: &str, features: &[u16], sets: &mut Vec<u128>) -> Option<Self> {
        let Some(split) = word.bytes().position(|byte| byte == b'<' || byte == b'&') else {
            return word.parse().ok().map(Self::Leaf);
        };
        let feature = *features.get(word[..split].parse::<usize>().ok()?)?;
        Some(match word[split..].split_at(1) {
            ("<", threshold) => Self::Below { feature, threshold: threshold.parse().ok()?, right: 0 },
            (_, bits) => {
                sets.push(u128::from_str_radix(bits, 16).ok()?);
                Self::Among { feature, set: sets.len() as u32 - 1, right: 0 }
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
