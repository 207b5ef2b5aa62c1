mod compiler;
mod generate;
mod mutated;
mod solvers;
mod support;
