//! Reads queries and formulas.

use super::tokens::Tokens;
use super::tree::Quantifier::{Exists, Forall};
use super::tree::{Atom, Formula, Path, Quantifier, Term};

pub fn parse_formula(text: &str) -> Formula {
    let mut tokens = Tokens::new(text);
    let formula = tokens.formula();
    assert_eq!(tokens.rest(), "", "after the formula in `{text}`");
    formula
}

impl Tokens<'_> {
    pub fn formula(&mut self) -> Formula {
        let conjunction = |tokens: &mut Self| join(Forall, tokens.separated("and", Self::operand));
        let left = join(Exists, self.separated("or", conjunction));
        if self.eat("implies") { join(Exists, vec![not(left), self.formula()]) } else { left }
    }

    fn operand(&mut self) -> Formula {
        match (self.peek(0), self.peek(1)) {
            ("(", _) => self.enclosed("(", ")", Self::formula),
            ("[", _) => Formula::Known(self.enclosed("[", "]", Self::union)),
            (_, "=" | "!=") => {
                let (left, sign, right) = (self.term(), self.take(), self.term());
                if sign == "=" { Formula::Equal(left, right) } else { not(Formula::Equal(left, right)) }
            }
            ("true" | "false", _) => Formula::Truth(self.take() == "true"),
            ("exists" | "forall", _) => {
                let quantifier = if self.take() == "exists" { Exists } else { Forall };
                let variables = self.separated(",", Self::name);
                self.expect(".");
                let bind = |body, variable| Formula::Quantified(quantifier, variable, Box::new(body));
                variables.into_iter().rfold(self.formula(), bind)
            }
            ("mu" | "nu", _) => {
                let (greatest, variable) = (self.take() == "nu", self.name());
                self.expect(".");
                Formula::Fixpoint { greatest, variable, body: Box::new(self.formula()) }
            }
            _ if self.eat("not") => not(self.operand()),
            _ if self.eat("live") => Formula::Live(self.enclosed("(", ")", Self::term)),
            _ if self.eat("deadlock") => Formula::Deadlock,
            (word, _) if let Some(path) = path(word) => self.temporal(path),
            (_, "(") => Formula::Known(vec![vec![self.atom()]]),
            _ => Formula::Recur(self.name()),
        }
    }

    fn temporal(&mut self, path: Path) -> Formula {
        match self.take().chars().last() {
            Some('X') => Formula::Next(path, Box::new(self.operand())),
            Some('G') => Formula::Globally(path, Box::new(self.operand())),
            Some('F') => Formula::Until(path, Box::new([Formula::Truth(true), self.operand()])),
            _ => Formula::Until(path, self.arguments(Self::formula).try_into().ok().expect("two operands")),
        }
    }

    /// Reads what stands in brackets, and multiplies it out.
    fn union(&mut self) -> Vec<Vec<Atom>> {
        let product = |left: Vec<Vec<Atom>>, right: Vec<Vec<Atom>>| {
            left.iter().flat_map(|first| right.iter().map(move |second| [&first[..], second].concat())).collect()
        };
        let conjunction = |tokens: &mut Self| tokens.separated("and", Self::factor).into_iter().reduce(product);
        self.separated("or", conjunction).into_iter().flatten().flatten().collect()
    }

    fn factor(&mut self) -> Vec<Vec<Atom>> {
        if self.peek(0) == "(" {
            return self.enclosed("(", ")", Self::union);
        }
        if !self.eat("exists") {
            return vec![vec![self.atom()]];
        }
        let variables = self.separated(",", Self::term);
        self.expect(".");
        let mut union = self.union();
        for term in union.iter_mut().flatten().flat_map(|atom| &mut atom.terms) {
            if let Some(index) = variables.iter().position(|variable| variable == term) {
                *term = Term::Hidden(self.hidden + index);
            }
        }
        self.hidden += variables.len();
        union
    }

    pub fn atom(&mut self) -> Atom {
        Atom { name: self.name(), terms: self.arguments(Self::term) }
    }

    fn term(&mut self) -> Term {
        match (self.peek(0), self.peek(1)) {
            (word, _) if word.starts_with('?') => Term::Variable(self.name()),
            (_, "(") => Term::Call(self.atom()),
            _ => Term::Value(self.name()),
        }
    }
}

fn path(operator: &str) -> Option<Path> {
    match operator.strip_suffix(['X', 'F', 'G', 'U'])? {
        "E" => Some(Path(Exists, Exists)),
        "A" => Some(Path(Forall, Forall)),
        "EA" => Some(Path(Exists, Forall)),
        "AE" => Some(Path(Forall, Exists)),
        _ => None,
    }
}

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

fn join(quantifier: Quantifier, parts: Vec<Formula>) -> Formula {
    parts.into_iter().reduce(|left, right| Formula::Junction(quantifier, Box::new([left, right]))).expect("a part")
}
