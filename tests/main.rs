//! The tests of the real binary. They are one program, so that they are compiled and linked once.

mod architecture;
mod browser;
mod calls;
mod checking;
mod commands;
mod depth;
mod docs;
mod documents;
mod elsa;
mod files;
mod homework;
mod latex;
mod support;
mod system;
mod vectors;
