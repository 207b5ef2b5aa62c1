//! Comparing shown types, to choose words, fixes and weights. The checker has the last word.

use super::{RowField, Shape, Shown, ShownRow};

/// How many nodes one comparison or substitution may visit, as shared variables can double a type.
const FUEL: usize = 2000;

/// The first parts in which two types differ.
pub type Difference = [Box<Shown>; 2];

/// A type, and whose variables it has.
type Owned<'t> = (&'t Shown, Owner);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Owner {
    #[default]
    Left,
    Right,
}

/// The variables that are solved so far. By default, the two sides share those of one name.
#[derive(Default)]
pub struct Substitution<'t> {
    bound: Vec<((&'t str, Owner), Owned<'t>)>,
    right: Owner,
}

impl<'t> Substitution<'t> {
    /// For types that were shown apart, so that `'a` on one side is not `'a` on the other.
    pub fn apart() -> Self {
        Self { bound: Vec::new(), right: Owner::Right }
    }

    /// Makes the types equal, or else learns nothing.
    pub fn unify(&mut self, left: &'t Shown, right: &'t Shown) -> Result<(), Difference> {
        let (known, mut fuel) = (self.bound.len(), FUEL);
        let result = self.unify_parts((left, Owner::Left), (right, self.right), &mut fuel);
        let difference = result.map_err(|parts| parts.map(|part| Box::new(self.filled(part, &mut { FUEL }))));
        difference.inspect_err(|_| self.bound.truncate(known))
    }

    /// Whether all the pairs can be made equal at once.
    pub fn unifies(mut self, pairs: impl IntoIterator<Item = (&'t Shown, &'t Shown)>) -> bool {
        let (right, mut fuel) = (self.right, FUEL);
        pairs.into_iter().all(|(one, other)| self.unify_parts((one, Owner::Left), (other, right), &mut fuel).is_ok())
    }

    /// What a type of the left side stands for.
    pub fn resolve(&self, ty: &'t Shown) -> &'t Shown {
        self.follow((ty, Owner::Left)).0
    }

    /// A type of the left side with its solved variables filled in.
    pub fn apply(&self, ty: &'t Shown) -> Shown {
        self.filled((ty, Owner::Left), &mut { FUEL })
    }

    fn follow(&self, mut ty: Owned<'t>) -> Owned<'t> {
        while let Some((_, next)) = variable(ty).and_then(|key| self.bound.iter().find(|(known, _)| *known == key)) {
            ty = *next;
        }
        ty
    }

    fn occurs(&self, key: (&str, Owner), ty: Owned<'t>, fuel: &mut usize) -> bool {
        let (ty, owner) = self.follow(ty);
        *fuel = fuel.saturating_sub(1);
        *fuel == 0 || variable((ty, owner)) == Some(key) || ty.parts().any(|part| self.occurs(key, (part, owner), fuel))
    }

    fn unify_parts(&mut self, left: Owned<'t>, right: Owned<'t>, fuel: &mut usize) -> Result<(), [Owned<'t>; 2]> {
        let (left, right) = (self.follow(left), self.follow(right));
        *fuel = fuel.saturating_sub(1);
        let (key, value) = match (variable(left), variable(right)) {
            _ if *fuel == 0 || left.0.shape == Shape::Unknown || right.0.shape == Shape::Unknown => return Ok(()),
            (Some(one), Some(other)) if one == other => return Ok(()),
            (_, Some(key)) => (key, left),
            (Some(key), _) => (key, right),
            _ if left.0.has_head_of(right.0) => {
                let mut pairs = left.0.parts().zip(right.0.parts());
                return pairs.try_for_each(|(one, other)| self.unify_parts((one, left.1), (other, right.1), fuel));
            }
            _ => return Err([left, right]),
        };
        if self.occurs(key, value, fuel) {
            return Err([left, right]);
        }
        self.bound.push((key, value));
        Ok(())
    }

    fn filled(&self, ty: Owned<'t>, fuel: &mut usize) -> Shown {
        let (ty, owner) = self.follow(ty);
        *fuel = fuel.saturating_sub(1);
        if *fuel == 0 {
            return Shape::Unknown.into();
        }
        ty.map(&mut |part| self.filled((part, owner), fuel))
    }
}

fn variable((ty, owner): Owned<'_>) -> Option<(&str, Owner)> {
    if let Shape::Var(name) = &ty.shape { Some((name, owner)) } else { None }
}

impl Shown {
    /// The types directly inside this one that a comparison looks at. A row has none.
    pub fn parts(&self) -> impl Iterator<Item = &Shown> + Clone {
        let (arrow, others): (_, &[Shown]) = match &self.shape {
            Shape::Arrow(_, param, result) => (Some([&**param, &**result]), &[]),
            Shape::Tuple(parts) | Shape::Constr { args: parts, .. } => (None, parts),
            Shape::Var(_) | Shape::Unknown | Shape::Row(_) | Shape::Other { .. } => (None, &[]),
        };
        arrow.into_iter().flatten().chain(others)
    }

    /// Its [`Self::parts`], or the types of the fields of a row.
    pub fn children(&self) -> impl Iterator<Item = &Shown> {
        let fields = if let Shape::Row(row) = &self.shape { &row.fields[..] } else { &[] };
        self.parts().chain(fields.iter().filter_map(|field| field.ty.as_ref()))
    }

    /// This type with `change` made to the arguments of its abbreviation, and then to its [`Self::children`].
    pub fn map<'t>(&'t self, change: &mut dyn FnMut(&'t Shown) -> Shown) -> Shown {
        let abbreviation = self.abbreviation.as_ref().map(|written| Box::new(written.map(change)));
        let shape = match &self.shape {
            Shape::Row(row) => {
                let changed = |field: &'t RowField| RowField { ty: field.ty.as_ref().map(&mut *change), ..*field };
                Shape::Row(Box::new(ShownRow { fields: row.fields.iter().map(changed).collect(), ..**row }))
            }
            _ => self.with_parts(self.parts().map(change).collect()).shape,
        };
        Shown { shape, abbreviation }
    }

    /// This type with other [`Self::parts`], for which its abbreviation does not stand.
    pub fn with_parts(&self, parts: Vec<Shown>) -> Shown {
        let shape = match &self.shape {
            Shape::Arrow(label, ..) => match <[Shown; 2]>::try_from(parts) {
                Ok([param, result]) => Shape::Arrow(*label, Box::new(param), Box::new(result)),
                Err(_) => Shape::Unknown,
            },
            Shape::Tuple(_) => Shape::Tuple(parts),
            Shape::Constr { name, declared, .. } => {
                Shape::Constr { name: name.clone(), args: parts, declared: *declared }
            }
            leaf => leaf.clone(),
        };
        shape.into()
    }

    /// Whether the outermost constructors agree. Rows are opaque here, so they may.
    pub fn has_head_of(&self, other: &Shown) -> bool {
        match (&self.shape, &other.shape) {
            (Shape::Arrow(one, ..), Shape::Arrow(other, ..)) => one == other,
            (Shape::Tuple(one), Shape::Tuple(other)) => one.len() == other.len(),
            (Shape::Constr { declared: one, .. }, Shape::Constr { declared: other, .. }) => {
                one.identity == other.identity
            }
            (Shape::Row(_) | Shape::Other { .. }, Shape::Row(_) | Shape::Other { .. }) => true,
            _ => false,
        }
    }

    /// Whether the types could be equal, if their variables are unrelated.
    pub fn fits(&self, other: &Shown) -> bool {
        Substitution::apart().unifies([(self, other)])
    }

    /// Whether `general` can be made this type by fixing only its own variables.
    pub fn is_instance_of(&self, general: &Shown) -> bool {
        let mut solution = Substitution::apart();
        solution.unify(self, general).is_ok() && solution.bound.iter().all(|((_, owner), _)| *owner == Owner::Right)
    }

    /// It is a variable that was not generalized.
    pub fn is_weak(&self) -> bool {
        matches!(&self.shape, Shape::Var(name) if name.starts_with("'_"))
    }

    /// Nothing is known of the type.
    pub fn is_open(&self) -> bool {
        matches!(self.shape, Shape::Var(_) | Shape::Unknown)
    }
}
