#[test]
fn the_header_is_what_the_source_generates() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let (mut generated, path) = (Vec::new(), folder.join("paretino.h"));
    builder.generate().unwrap().write(&mut generated);
    if std::env::var_os("PARETINO_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    let is_current = std::fs::read(path).unwrap() == generated;
    assert!(is_current, "paretino.h is out of date; its second comment says how to write it again");
}
