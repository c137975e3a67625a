fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The default of 1 MiB is too little for the longest chain of operators that a query may have.
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        println!("cargo::rustc-link-arg=-zstack-size={}", 3 << 20);
    }
}
