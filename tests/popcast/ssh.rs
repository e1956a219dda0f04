//! The dashboard through a real OpenSSH server, started here on loopback with throwaway keys.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use crate::dashboard::{EDIT, EDITED, drafts, has_ended};
use crate::support::pty::{Session, wait_until};
use crate::support::{BINARY, Home, TOWN};

struct Server {
    sshd: Child,
    port: u16,
    home: Home,
}

impl Server {
    fn start() -> Self {
        let home = Home::with_town();
        for key in ["host", "user"] {
            assert!(
                Command::new("ssh-keygen")
                    .args(["-q", "-t", "ed25519", "-N", "", "-f"])
                    .arg(home.path(key))
                    .status()
                    .unwrap()
                    .success()
            );
        }
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let folder = home.path("").display().to_string();
        home.write(
            "known_hosts",
            format!("[127.0.0.1]:{port} {}", home.read("host.pub")),
        );
        home.write(
            "sshd_config",
            format!(
                "ListenAddress 127.0.0.1:{port}\nHostKey {folder}host\nAuthorizedKeysFile {folder}user.pub\nPidFile none\n\
                 StrictModes no\nUsePAM no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\nDisableForwarding yes\n"
            ),
        );
        let sshd = Command::new("/usr/sbin/sshd")
            .args(["-D", "-f"])
            .arg(home.path("sshd_config"))
            .stdin(Stdio::null())
            .spawn()
            .unwrap();
        let server = Self { sshd, port, home };
        wait_until("sshd", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        server
    }

    fn log_in(&self) -> Session {
        let folder = self.home.path("");
        let remote = format!(
            "cd '{}' && echo $$ > pid && exec env -i HOME=\"$PWD\" TERM=\"$TERM\" '{BINARY}' \
             town.toml",
            folder.display()
        );
        let options = [
            "-oUserKnownHostsFile=known_hosts",
            "-oBatchMode=yes",
            "-oIdentitiesOnly=yes",
            "-oLogLevel=ERROR",
        ];
        let port = self.port.to_string();
        Session::start(
            &folder,
            &[
                &["ssh", "-F", "none", "-t", "-i", "user", "-p", &port],
                &options[..],
                &["127.0.0.1", &remote],
            ]
            .concat(),
            (80, 24),
        )
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.sshd.kill();
        let _ = self.sshd.wait();
    }
}

#[test]
#[ignore = "needs OpenSSH's sshd and client"]
fn work_survives_a_dropped_connection() {
    let server = Server::start();
    let mut first = server.log_in();
    first
        .sees("65,220")
        .press(EDIT)
        .sees(EDITED)
        .resize((140, 40))
        .sees("Scenario spread")
        .signal("KILL");
    wait_until("the remote popcast to end", || {
        has_ended(&server.home.read("pid"))
    });
    assert_eq!(drafts(&server.home), 1);

    let mut second = server.log_in();
    assert_eq!(
        second
            .sees("Unsaved work")
            .press("y")
            .sees(EDITED)
            .press("w")
            .sees("Saved")
            .press("q")
            .exit_code(),
        0
    );
    second.assert_restored();
    assert_eq!(server.home.read("town.toml"), TOWN.replace("12.5", "8"));
}

#[test]
#[ignore = "needs OpenSSH's sshd and client"]
fn ctrl_z_does_not_freeze_a_remote_command() {
    let server = Server::start();
    server
        .log_in()
        .sees("65,220")
        .press("\x1a")
        .sees("no shell")
        .press(EDIT)
        .sees(EDITED);
}
