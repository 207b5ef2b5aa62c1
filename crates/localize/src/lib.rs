//! Cost functions and the search for minimum error sources.
