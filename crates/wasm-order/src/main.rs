//! Rewrites each wasm file that is named, with similar functions side by side.
//!
//! Generic code is compiled many times over with small differences, and gzip finds a repeat only within 32 kB.
//! wasm-bindgen orders functions by size, and Binaryen at best by name, which saves about half as much as this.

mod rewrite;
mod similarity;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for path in std::env::args_os().skip(1) {
        std::fs::write(&path, rewrite::reordered(&std::fs::read(&path)?, similarity::order)?)?;
    }
    Ok(())
}
