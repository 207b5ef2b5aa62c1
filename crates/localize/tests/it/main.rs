mod compiler;
mod generate;
mod solvers;
mod support;
