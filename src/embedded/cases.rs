//! The name and the text of each built-in case, reference table and mesh.

macro_rules! embed {
    ($folder:literal, $extension:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../", $folder, "/", $name, $extension)))),*]
    };
}

pub const CASES: &[(&str, &str)] = embed!("cases", ".ron":
    "c-01" "c-01-paper" "f-01" "f-02" "f-03" "f-04" "f-05" "f-06" "oc-01" "oc-02"
    "ns-01" "ns-02" "ns-03" "ns-04" "sd-01" "sd-02" "md-01" "md-02" "he-ar" "real-he-ar" "dense" "relaxation"
    "cavity" "cavity-dense" "hot-lid" "leak" "cylinders" "cylinder"
    "poiseuille" "creep" "tube" "pushed" "gap-cll"
);

pub const TABLES: &[(&str, &str)] = embed!("assets/reference", ".csv":
    "c-01" "f-01" "f-02" "f-03" "f-04" "f-05" "f-06" "oc-01" "oc-02"
    "ns-01" "ns-02" "ns-03" "ns-04" "sd-01" "sd-02" "md-01" "md-02" "he-ar" "real-he-ar" "dense"
    "pushed" "gap-cll"
);

pub const MESHES: &[(&str, &str)] = embed!("cases", ".msh": "cylinder");
