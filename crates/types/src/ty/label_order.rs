//! Arrows that only calls have shown. Until a definition or an annotation confirms one, no call may reorder its labels.

use rustc_hash::FxHashMap;
use syntax::ast::Label;

use super::{Head, Ty, Types, Tys};

/// The arrows whose order is not confirmed.
pub(super) type Orders = FxHashMap<Ty, Order>;

pub(super) enum Order {
    /// Only calls have shown the arrow. It has the labelled ones of that kind that it was unified with.
    Guessed(Tys),
    /// It is an instance of such an arrow. Another learns nothing from it.
    Vague,
}

impl Types {
    pub fn guess_order(&mut self, arrow: Ty) {
        self.orders.insert(arrow, Order::Guessed(Tys::new()));
    }

    #[inline]
    pub fn is_order_guessed(&self, arrow: Ty) -> bool {
        !self.orders.is_empty() && matches!(self.orders.get(&self.find(arrow)), Some(Order::Guessed(_)))
    }

    /// Takes every order as it is, so that one wrong guess gives one error.
    pub fn confirm_all_orders(&mut self) {
        self.orders.retain(|_, order| matches!(order, Order::Vague));
    }

    /// Two arrows are unified.
    pub(super) fn share_order(&mut self, [one, other]: [Ty; 2]) {
        if !self.is_order_guessed(one) && !self.is_order_guessed(other) {
            return;
        }
        if !self.orders.contains_key(&one) || !self.orders.contains_key(&other) {
            [one, other].into_iter().for_each(|arrow| self.confirm_order(arrow));
        } else if self.head(one) != Some(&Head::Arrow(Label::None)) {
            for (arrow, partner) in [(one, other), (other, one)] {
                if let Some(Order::Guessed(tied)) = self.orders.get_mut(&arrow) {
                    tied.push(partner);
                }
            }
            self.oldest_changed = self.oldest_changed.min(one.0).min(other.0);
        }
    }

    /// Confirms an arrow, and those that it was unified with.
    pub fn confirm_order(&mut self, arrow: Ty) {
        let mut pending: Tys = smallvec::smallvec![self.find(arrow)];
        while let Some(arrow) = pending.pop() {
            if self.is_order_guessed(arrow)
                && let Some(Order::Guessed(tied)) = self.orders.remove(&arrow)
            {
                self.oldest_changed = self.oldest_changed.min(arrow.0);
                pending.extend(tied);
            }
        }
    }
}
