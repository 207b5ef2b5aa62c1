mod holes;
mod inert;
mod phrases;
mod support;
mod unknown;
