mod holes;
mod phrases;
mod support;
mod unknown;
