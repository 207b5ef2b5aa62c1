//! Notices that the editor has died, even if another process still holds our input open.

use std::time::Duration;

const POLL: Duration = Duration::from_millis(500);

/// Resolves once the process that the client named is gone. If it named none that we can see (it may be
/// outside our container), the process that started us stands in.
#[cfg(unix)]
pub fn death(named: Option<u32>) -> impl Future<Output = ()> {
    use rustix::process::{Pid, getppid, test_kill_process};

    let lives = |pid: Pid| test_kill_process(pid) != Err(rustix::io::Errno::SRCH);
    let named = named.and_then(|pid| Pid::from_raw(pid.try_into().ok()?)).filter(|&pid| lives(pid));
    let starter = getppid();
    async move {
        while named.map_or_else(|| getppid() == starter, lives) {
            tokio::time::sleep(POLL).await;
        }
    }
}

#[cfg(not(unix))]
pub fn death(_named: Option<u32>) -> impl Future<Output = ()> {
    std::future::pending()
}
