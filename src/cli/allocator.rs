//! Tuning of the system's allocator.

/// Has glibc keep freed blocks, which it would otherwise map and clear anew in every sweep.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // The first is the largest threshold that it accepts.
    for (option, bytes) in [
        (libc::M_MMAP_THRESHOLD, 32 << 20),
        (libc::M_TRIM_THRESHOLD, 64 << 20),
    ] {
        // SAFETY: this only sets a number, and may be called at any time.
        unsafe { libc::mallopt(option, bytes) };
    }
}
