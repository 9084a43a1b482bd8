//! Compiles the protocol buffers with a pure-Rust compiler, so that building needs no `protoc`.

use std::{env, error::Error, fs, path::PathBuf};

use prost::Message;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let out = PathBuf::from(env::var("OUT_DIR")?);

    let public = protox::compile(["korsp/v1/route_service.proto"], ["proto"])?;
    let encoded = public.encode_to_vec();
    fs::write(out.join("korsp.v1.bin"), &encoded)?;
    // By a message's name, the JSON reader finds its descriptor.
    let mut named = tonic_prost_build::Config::new();
    named.enable_type_names();
    tonic_prost_build::configure()
        .compile_well_known_types(true)
        .extern_path(".google.protobuf", "::pbjson_types")
        .btree_map(".")
        .compile_fds_with_config(public, named)?;
    pbjson_build::Builder::new().register_descriptors(&encoded)?.btree_map(["."]).build(&[".korsp.v1"])?;

    let internal = protox::compile(["korsp/shard/v1/shard_service.proto"], ["proto"])?;
    fs::write(out.join("korsp.shard.v1.bin"), internal.encode_to_vec())?;
    tonic_prost_build::configure().bytes(".").compile_fds(internal)?;
    Ok(())
}
