//! One replaced stretch of bytes.

/// `start..old_end` of the old text became `start..new_end` of the new one.
#[derive(Clone, Copy, Debug)]
pub struct Splice {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

impl Splice {
    /// What is left between the head and the tail that two texts share.
    pub fn between(old: &[u8], new: &[u8]) -> Splice {
        // Whole blocks first, since comparing slices is much faster than comparing bytes.
        const BLOCK: usize = 256;
        let head = BLOCK * old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let start = head + old[head..].iter().zip(&new[head..]).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[start..], &new[start..]);
        let tail = BLOCK * old.rchunks_exact(BLOCK).zip(new.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
        let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        Splice { start, old_end: start + old.len() - tail, new_end: start + new.len() - tail }
    }

    /// One edit that covers this and then `next`.
    pub fn then(self, next: Splice) -> Splice {
        let end = self.new_end.max(next.old_end);
        Splice {
            start: self.start.min(next.start),
            old_end: self.old_end + (end - self.new_end),
            new_end: next.new_end + (end - next.old_end),
        }
    }
}
