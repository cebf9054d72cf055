//! Through a real SSH server, and inside tmux. These need both installed, so they run only when
//! asked for: `cargo test -- --ignored`.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{Home, PROGRAM, Setup, Terminal};
use crate::{DOWN, RIGHT};

/// Ends the process when the test does.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// An OpenSSH server on the loopback address, with keys of its own, and its port.
fn ssh_server(home: &Home) -> (Server, u16) {
    for key in ["host", "user"] {
        assert!(
            home.command("ssh-keygen")
                .args(["-q", "-t", "ed25519", "-N", "", "-f", key])
                .status()
                .unwrap()
                .success()
        );
    }
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let host = home.path("host");
    let user = home.path("user.pub");
    let config = format!(
        "ListenAddress 127.0.0.1:{port}\nHostKey {}\nAuthorizedKeysFile {}\nPidFile none\nStrictModes no\nUsePAM yes\nAuthenticationMethods publickey\n",
        host.display(),
        user.display()
    );
    home.write("sshd_config", config);
    home.write("known_hosts", format!("[127.0.0.1]:{port} {}", home.read("host.pub")));
    let mut command = home.command("/usr/sbin/sshd");
    let mut server = Server(
        command
            .args(["-D", "-e", "-f"])
            .arg(home.path("sshd_config"))
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    while TcpStream::connect(("127.0.0.1", port)).is_err() {
        assert_eq!(server.0.try_wait().unwrap(), None, "sshd did not start");
        std::thread::sleep(Duration::from_millis(20));
    }
    (server, port)
}

/// Types the same keys here and into a direct run, and waits for the same picture after each.
fn matches_a_direct_run(terminal: &mut Terminal) {
    let home = Home::new();
    let mut direct = Terminal::explore(&home, "rabbit");
    terminal.expect("? help");
    for key in ["", "+", RIGHT, DOWN, RIGHT] {
        terminal.send(key).expect_picture(&direct.send(key).finished_picture());
    }
}

#[test]
#[ignore = "needs OpenSSH"]
fn it_runs_through_ssh_and_resumes_after_the_connection_drops() {
    let home = Home::new();
    let (_server, port) = ssh_server(&home);
    let connect = |arguments: &str| {
        let options = format!(
            "ssh -t -F none -p {port} -i user -o IdentitiesOnly=yes -o UserKnownHostsFile=known_hosts 127.0.0.1"
        );
        let folder = home.path("").display().to_string();
        let remote = format!(
            "XDG_CONFIG_HOME='{folder}' XDG_STATE_HOME='{folder}' LC_ALL=C.UTF-8 '{PROGRAM}' {arguments}"
        );
        let words: Vec<&str> = options.split(' ').chain([remote.as_str()]).collect();
        Terminal::start(&home, &words, Setup::default())
    };
    let mut terminal = connect("rabbit");
    matches_a_direct_run(&mut terminal);
    let picture = terminal.picture();
    drop(terminal);

    let mut terminal = connect("--resume");
    terminal.expect("Douady rabbit").expect_picture(&picture);
    assert!(terminal.send("q").ended().success() && terminal.is_restored());
}

#[test]
#[ignore = "needs tmux"]
fn it_runs_inside_tmux() {
    let home = Home::new();
    home.write("tmux.conf", "set -g status off\nset -g destroy-unattached on\n");
    let mut terminal = Terminal::start(
        &home,
        &["tmux", "-u", "-S", "socket", "-f", "tmux.conf", "new", PROGRAM, "rabbit"],
        Setup::default(),
    );
    matches_a_direct_run(&mut terminal);
    assert!(terminal.send("q").ended().success());
}
