//! Word of slow work that has no other way to be seen, such as compiling shaders.

use std::sync::OnceLock;

static LISTENER: OnceLock<fn(String)> = OnceLock::new();

/// Has every note of this process passed to `listener`. Only the first call counts.
pub fn listen(listener: fn(String)) {
    LISTENER.get_or_init(|| listener);
}

/// Passes a note on, if anyone listens.
pub fn note(text: String) {
    if let Some(listener) = LISTENER.get() {
        listener(text);
    }
}
