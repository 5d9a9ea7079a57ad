//! The Markdown tables that the parts fill, and their places in docs/validation.md.

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/validation.md");

/// Each line is printed as it comes, since a part may take an hour.
pub struct Table(String);

impl Table {
    /// `columns` and a row's `cells` are separated by ` | `.
    pub fn new(columns: &str) -> Self {
        println!("\n");
        let mut table = Self(String::new());
        table.row(columns.into());
        table.row(vec!["---"; columns.split('|').count()].join(" | "));
        table
    }

    pub fn row(&mut self, cells: String) {
        let line = format!("| {cells} |\n");
        print!("{line}");
        self.0 += &line;
    }

    /// Replaces the lines between the page's `<!-- name -->` and the next empty one.
    pub fn publish(&self, name: &str) {
        let (page, marker) = (read_page(), format!("<!-- {name} -->\n"));
        let (before, rest) = page.split_once(&marker).expect("the table's marker");
        let old = rest.split_inclusive('\n').take_while(|line| *line != "\n");
        let after = &rest[old.map(str::len).sum()..];
        std::fs::write(PAGE, [before, &marker, &self.0, after].concat()).unwrap();
    }
}

/// The names of the page's tables, in order.
pub fn markers() -> Vec<String> {
    let name = |line: &str| Some(line.strip_prefix("<!-- ")?.strip_suffix(" -->")?.into());
    read_page().lines().filter_map(name).collect()
}

fn read_page() -> String {
    std::fs::read_to_string(PAGE).unwrap()
}
