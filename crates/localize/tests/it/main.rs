mod answer;
mod compiler;
mod cores;
mod generate;
mod learned;
mod mutated;
mod solvers;
mod support;
