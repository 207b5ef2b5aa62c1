//! Arrows that only calls have shown. Until a definition or an annotation confirms one, no call may reorder its labels.

use syntax::ast::Label;

use super::{Head, Ty, Types, Tys};

impl Types {
    /// Two arrows are unified.
    pub(super) fn share_order(&mut self, arrows: [Ty; 2]) {
        if !arrows.iter().any(|ty| self.guessed_arrows.contains(ty)) {
            return;
        }
        if arrows.iter().any(|ty| !self.guessed_arrows.contains(ty) && !self.vague_arrows.contains(ty)) {
            arrows.into_iter().for_each(|arrow| self.confirm_order(arrow));
        } else if self.head(arrows[0]) != Some(&Head::Arrow(Label::None)) {
            self.tied_arrows.push(arrows);
            self.oldest_changed = self.oldest_changed.min(arrows[0].0).min(arrows[1].0);
        }
    }

    /// Confirms an arrow, and those that it was unified with.
    pub fn confirm_order(&mut self, arrow: Ty) {
        let mut pending: Tys = smallvec::smallvec![self.find(arrow)];
        while let Some(arrow) = pending.pop() {
            if self.guessed_arrows.remove(&arrow) {
                self.oldest_changed = self.oldest_changed.min(arrow.0);
                pending.extend(self.tied_arrows.iter().filter(|pair| pair.contains(&arrow)).flatten().copied());
            }
        }
    }
}
