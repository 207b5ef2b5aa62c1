//! Boosted decision trees.
//!
//! As text, the first line names the features, and each further line is a tree in prefix order.
//! `3<1.5` goes left when feature 3 is below 1.5, `3&a` when its category is in the hexadecimal
//! bit set, and a bare number is a leaf.

use rustc_hash::FxHashMap;

use super::Column;

/// A set of rows that go down a tree together. The rows of one error are alike, so they part late.
type Rows = u64;

#[derive(Debug, Default)]
pub struct Forest {
    /// All trees in prefix order: a left child follows its parent.
    nodes: Vec<Node>,
    roots: Vec<u32>,
    /// Each is there once, however many splits make it.
    tests: Vec<Test>,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Leaf(f32),
    Split { test: u32, right: u32 },
}

#[derive(Clone, Copy, Debug)]
enum Test {
    Below { feature: usize, threshold: f32 },
    Among { feature: usize, set: u128 },
}

impl Forest {
    pub fn parse(text: &str, columns: &[Column]) -> Result<Self, String> {
        let mut lines = text.lines();
        let place = |name| {
            let found = columns.iter().position(|column| column.name == name);
            found.ok_or_else(|| format!("the model reads an unknown feature `{name}`"))
        };
        let features: Vec<usize> =
            lines.next().unwrap_or("").split_whitespace().map(place).collect::<Result<_, _>>()?;
        let (mut forest, mut known) = (Self::default(), FxHashMap::default());
        for (number, line) in lines.enumerate() {
            forest
                .read_tree(line, &features, &mut known)
                .ok_or_else(|| format!("tree {} of the model is malformed", number + 1))?;
        }
        Ok(forest)
    }

    /// `known` has the tests that have been read, by their text.
    fn read_tree<'t>(&mut self, line: &'t str, features: &[usize], known: &mut FxHashMap<&'t str, u32>) -> Option<()> {
        self.roots.push(self.nodes.len() as u32);
        // The splits whose right child is still to come.
        let mut open = Vec::new();
        let mut words = line.split_ascii_whitespace();
        loop {
            let word = words.next()?;
            if let Some(sign) = word.bytes().position(|byte| byte == b'<' || byte == b'&') {
                let test = *known.entry(word).or_insert(self.tests.len() as u32);
                if test as usize == self.tests.len() {
                    self.tests.push(Test::parse(word.split_at(sign), features)?);
                }
                open.push((self.nodes.len(), test));
                self.nodes.push(Node::Split { test, right: 0 });
                continue;
            }
            self.nodes.push(Node::Leaf(word.parse().ok()?));
            let Some((split, test)) = open.pop() else { return words.next().is_none().then_some(()) };
            self.nodes[split] = Node::Split { test, right: self.nodes.len() as u32 };
        }
    }

    /// The log-odds for each row of features.
    pub fn scores(&self, rows: &[&[f32]]) -> Vec<f32> {
        let (mut scores, size) = (vec![0.0; rows.len()], Rows::BITS as usize);
        rows.chunks(size).zip(scores.chunks_mut(size)).for_each(|(rows, scores)| self.add_leaves(rows, scores));
        scores
    }

    fn add_leaves(&self, rows: &[&[f32]], scores: &mut [f32]) {
        let mut passing: Vec<Option<Rows>> = vec![None; self.tests.len()];
        let all = Rows::MAX >> (Rows::BITS as usize - rows.len());
        let mut pending: Vec<(u32, Rows)> = self.roots.iter().rev().map(|&root| (root, all)).collect();
        while let Some((mut at, mut here)) = pending.pop() {
            let leaf = loop {
                let (test, right) = match self.nodes[at as usize] {
                    Node::Leaf(value) => break value,
                    Node::Split { test, right } => (test as usize, right),
                };
                let left = here & *passing[test].get_or_insert_with(|| self.tests[test].passed_by(rows));
                if left != 0 && left != here {
                    pending.push((right, here & !left));
                }
                (at, here) = if left == 0 { (right, here) } else { (at + 1, left) };
            };
            while here != 0 {
                scores[here.trailing_zeros() as usize] += leaf;
                here &= here - 1;
            }
        }
    }
}

impl Test {
    fn parse((feature, rest): (&str, &str), features: &[usize]) -> Option<Self> {
        let feature = *features.get(feature.parse::<usize>().ok()?)?;
        Some(match rest.split_at(1) {
            ("<", threshold) => Self::Below { feature, threshold: threshold.parse().ok()? },
            (_, bits) => Self::Among { feature, set: u128::from_str_radix(bits, 16).ok()? },
        })
    }

    fn passed_by(self, rows: &[&[f32]]) -> Rows {
        let passes = |row: &[f32]| match self {
            Self::Below { feature, threshold } => row[feature] < threshold,
            Self::Among { feature, set } => set.unbounded_shr(row[feature] as u32) & 1 == 1,
        };
        rows.iter().rev().fold(0, |passed, row| passed << 1 | Rows::from(passes(row)))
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
        let rows: [&[f32]; 3] = [&[1., 3.], &[1., 2.], &[2., 3.]];
        assert_eq!(forest.scores(&rows), [1.5, 2.5, 4.5]);
        assert_eq!(forest.scores(&rows.repeat(50)), [1.5, 2.5, 4.5].repeat(50));
    }

    #[test]
    fn a_tree_with_too_few_or_too_many_nodes_is_refused() {
        for tree in ["0<1 2", "0<1 2 3 4", "1<1 2 3"] {
            assert_eq!(parse(&format!("x\n{tree}")).unwrap_err(), "tree 1 of the model is malformed");
        }
    }
}
