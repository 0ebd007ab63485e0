fn main() {
    #[cfg(target_arch = "wasm32")]
    echelon_app::start_figures();
}
