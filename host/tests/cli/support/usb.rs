//! A PC with USB serial adapters: files laid out as Linux's /sys and /dev, which umockdev shows the tool.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::Path;
use std::process::Child;

use super::{Lab, Ran, TOOL};

#[derive(Clone, Copy)]
pub struct Adapter {
    /// Its maker's number and its product's.
    pub ids: [&'static str; 2],
    pub serial: Option<&'static str>,
    /// Where it is plugged in, on the first bus.
    pub socket: &'static str,
    /// Which of its ports is meant.
    pub interface: u8,
}

pub struct Usb(pub Lab);

impl Usb {
    pub fn new(study: &str) -> Self {
        let lab = Lab::new(study);
        for folder in ["sys/class/tty", "sys/bus/usb", "sys/bus/usb-serial"] {
            fs::create_dir_all(lab.path("pc").join(folder)).unwrap();
        }
        Self(lab)
    }

    /// From now on /dev/`name` is this adapter, with that pseudo-terminal behind it. A study calls it
    /// by a link of the bare name: umockdev 0.17's `realpath` crashes on a link out of its /dev.
    pub fn plug(&self, name: &str, adapter: Adapter, terminal: &str) {
        let Adapter { ids: [maker, product], serial, socket, interface } = adapter;
        self.unplug(name);
        let (device, own) =
            (format!("pc/sys/devices/usb1/1-{socket}"), format!("1-{socket}:1.{interface}"));
        let _ = fs::remove_file(self.0.path(&format!("{device}/serial")));
        let attributes = [
            ("idVendor", maker),
            ("idProduct", product),
            ("product", "Serial Cable"),
            ("busnum", "1"),
            ("devpath", socket),
            (&format!("{own}/bInterfaceNumber"), &format!("{interface:02x}")),
        ];
        for (file, value) in attributes.into_iter().chain(serial.map(|it| ("serial", it))) {
            self.0.write(&format!("{device}/{file}"), format!("{value}\n"));
        }
        // A modem's port is the interface itself; an adapter's hangs below it.
        let (port, bus) = match name.starts_with("ttyACM") {
            true => (format!("{device}/{own}"), "pc/sys/bus/usb"),
            false => (format!("{device}/{own}/{name}"), "pc/sys/bus/usb-serial"),
        };
        self.link(&format!("{port}/subsystem"), bus);
        self.link(&format!("pc/sys/class/tty/{name}/device"), &port);
        self.link(&format!("pc/dev/{name}"), terminal);
        self.link(name, terminal);
        // umockdev takes a device's number from here.
        let number = fs::metadata(terminal).unwrap().rdev();
        let node = format!("pc/dev/.node/{name}");
        self.point(&node, format!("{}:{}", libc::major(number), libc::minor(number)));
    }

    fn link(&self, name: &str, to: &str) {
        self.point(name, self.0.path(to));
    }

    fn point(&self, name: &str, at: impl AsRef<Path>) {
        let path = self.0.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let _ = fs::remove_file(&path);
        symlink(at, path).unwrap();
    }

    pub fn unplug(&self, name: &str) {
        let _ = fs::remove_file(self.0.path(name));
        let _ = fs::remove_dir_all(self.0.path(&format!("pc/sys/class/tty/{name}")));
    }

    pub fn start(&self, arguments: &str) -> Child {
        let mut command = self.0.program("umockdev-wrapper");
        command.env("UMOCKDEV_DIR", self.0.path("pc")).arg(TOOL).args(arguments.split_whitespace());
        command.spawn().expect("umockdev is missing")
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(self.start(arguments))
    }
}
