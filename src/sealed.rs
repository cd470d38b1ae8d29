//! Keeps some methods of the public traits to this crate.

/// No other crate can name or make one, so none can override or call a method that takes it.
#[derive(Debug)]
pub struct Token;
