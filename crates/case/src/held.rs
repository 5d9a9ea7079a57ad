//! The files that a case names, as they were when it first read them.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// One mention of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mention {
    /// The dotted path of the override that has it; `None` in the case's own text.
    pub setting: Option<String>,
    /// The name as it is written.
    pub name: String,
}

/// What was found for it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct HeldFile {
    pub mention: Mention,
    /// Where, for messages.
    pub path: String,
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    pub bytes: Arc<[u8]>,
}

impl std::fmt::Debug for HeldFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:?} of {} bytes", self.path, self.bytes.len())
    }
}

fn to_base64<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&STANDARD.encode(bytes))
}

fn from_base64<'de, D: Deserializer<'de>>(stored: D) -> Result<Arc<[u8]>, D::Error> {
    let bytes = STANDARD.decode(String::deserialize(stored)?);
    bytes.map(Arc::from).map_err(de::Error::custom)
}
