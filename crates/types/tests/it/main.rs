mod holes;
mod phrases;
mod support;
