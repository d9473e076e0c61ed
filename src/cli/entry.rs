//! An entry of the corpus. The browser's examples are read by this file too.

pub struct Entry<'t> {
    pub program: &'t str,
    pub teaches: String,
}

impl Entry<'_> {
    /// An entry is its program, then its record on lines that start with `;;;`. In ML, those are in a comment.
    pub fn read(text: &str) -> Option<Entry<'_>> {
        #[derive(serde::Deserialize)]
        struct Record {
            teaches: String,
        }
        let (program, record) = text.split_at(text.find(";;; format")?);
        let lines: Vec<&str> = record.lines().filter_map(|line| line.strip_prefix(";;;")).collect();
        let Record { teaches } = toml::from_str(&lines.join("\n")).ok()?;
        Some(Entry { program: program.trim_end_matches("(*\n"), teaches })
    }
}
