//! The time that a process has computed for, which does not count its waits for a core.

/// The seconds of all of this process's threads so far; zero where the system does not tell.
pub fn processor_seconds() -> f64 {
    #[cfg(unix)]
    {
        // SAFETY: zeros are a valid time, which the call only overwrites.
        let time = unsafe {
            let mut time = std::mem::zeroed();
            libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time);
            time
        };
        time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
    }
    #[cfg(not(unix))]
    0.0
}
