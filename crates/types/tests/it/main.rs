mod compiled;
mod forged;
mod holes;
mod inert;
mod phrases;
mod referee;
mod support;
mod unknown;
