//! A pty that stands in for a serial device.

use std::fs::OpenOptions;
use std::os::fd::OwnedFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use nix::fcntl::OFlag;
use nix::sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr};

use super::Lines;

/// Dropping it is unplugging the device.
pub struct Terminal {
    /// The far end of the cable.
    pub wire: Lines,
    /// What the hub opens.
    pub path: PathBuf,
    /// Held so that the far end sees no hang-up before the hub opens it.
    pub device: OwnedFd,
}

impl Terminal {
    pub fn new() -> Self {
        // Not `openpty`: its descriptors would leak into hubs that other tests start meanwhile.
        let master =
            nix::pty::posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC).unwrap();
        nix::pty::grantpt(&master).and_then(|()| nix::pty::unlockpt(&master)).unwrap();
        let path = PathBuf::from(nix::pty::ptsname_r(&master).unwrap());
        let device = OwnedFd::from(Self::open(&path).file);
        let mut settings = tcgetattr(&device).unwrap();
        cfmakeraw(&mut settings);
        tcsetattr(&device, SetArg::TCSANOW, &settings).unwrap();
        Self { wire: Lines::new(master), path, device }
    }

    /// A new one behind `link`, as a stable device name would be.
    pub fn at(link: &Path) -> Self {
        let terminal = Self::new();
        let _ = std::fs::remove_file(link);
        std::os::unix::fs::symlink(&terminal.path, link).unwrap();
        terminal
    }

    /// Opens a terminal as a program would, such as one of the hub's `pty` ports.
    pub fn open(path: &Path) -> Lines {
        Lines::new(
            OpenOptions::new()
                .read(true)
                .write(true)
                .custom_flags(libc::O_NOCTTY)
                .open(path)
                .unwrap(),
        )
    }
}
