//! Cuts a Markdown page into prose and fenced blocks, and puts it together again.

use std::fmt;

pub struct Page {
    pub blocks: Vec<Block>,
    /// The prose after the last block.
    rest: String,
}

pub struct Block {
    /// The prose before the block.
    prose: String,
    /// What follows the opening fence, such as `console exit=1`.
    info: String,
    pub body: String,
}

impl Page {
    pub fn parse(mut text: &str) -> Self {
        let mut blocks = Vec::new();
        while let Some((prose, fenced)) = text.split_once("\n```") {
            let (inside, rest) = fenced.split_once("\n```").expect("a fence is not closed");
            let (info, body) = inside.split_once('\n').expect("a fenced block is empty");
            blocks.push(Block { prose: prose.to_owned(), info: info.to_owned(), body: format!("{body}\n") });
            text = rest;
        }
        Self { blocks, rest: text.to_owned() }
    }

    /// The targets of the inline links in the prose.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        let prose = self.blocks.iter().map(|block| &block.prose).chain([&self.rest]);
        prose.flat_map(|text| text.split("](").skip(1)).filter_map(|after| Some(after.split_once(')')?.0))
    }
}

impl fmt::Display for Page {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Block { prose, info, body } in &self.blocks {
            write!(out, "{prose}\n```{info}\n{body}```")?;
        }
        out.write_str(&self.rest)
    }
}

impl Block {
    pub fn language(&self) -> &str {
        self.info.split(' ').next().unwrap_or_default()
    }

    /// The value of a `key=value` after the language.
    pub fn attribute(&self, key: &str) -> Option<&str> {
        self.info.split(' ').find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }
}
