//! Trying a typing out, and taking it back.

use super::{Refinable, Refinement, TyNode, Types, Why};

/// The types as they were.
pub struct Checkpoint {
    nodes: Vec<TyNode>,
    refinement: Refinement,
}

impl Types {
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.steps += self.nodes.len() as u64;
        Checkpoint { nodes: self.nodes.clone(), refinement: self.refinement.clone() }
    }

    /// The nodes that were made since stay, and nothing leads to them.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.nodes[..checkpoint.nodes.len()].clone_from_slice(&checkpoint.nodes);
        self.refinement = checkpoint.refinement;
    }

    /// Makes each rigid type what an equation says, or else a variable, as a GADT's pattern could make it any type.
    pub fn loosen_rigids(&mut self) {
        for node in &mut self.nodes {
            if let TyNode::Rigid { level, .. } = *node {
                *node = TyNode::Var { level, pinned: Why::NONE };
            }
        }
        for (left, right, _) in std::mem::take(&mut self.refinement.equations) {
            match left {
                Refinable::Rigid(var) => drop(self.unify(var, right, Why::NONE)),
                Refinable::Con(_) => self.refinement.equations.push((left, right, 0)),
            }
        }
    }
}
