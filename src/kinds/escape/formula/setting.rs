//! The types of a formula's settings.

use crate::base::Sign;
use crate::base::text::grouped;
use crate::fractal::escape::code::{Code, CodeError, Function, LONGEST, RateSequence};
use crate::scene::setting::{Choice, SettingType, ValueError};
use crate::scene::{Literal, SceneError};

pub const FUNCTION: Choice<Function> = Choice(Function::ALL);

pub struct CodeType;

impl SettingType for CodeType {
    type Value = Code;

    fn accepts(&self) -> String {
        format!("a formula of up to {} characters", grouped(LONGEST as u64))
    }

    fn read(&self, literal: &Literal) -> Result<Code, ValueError> {
        let placed = |error: CodeError| {
            ValueError::Item(SceneError::new(error.clone()).at_character(error.at))
        };
        literal.word()?.parse().map_err(placed)
    }

    fn write(&self, code: &Code) -> Literal {
        Literal::text(code.text())
    }
}

/// The same as `FUNCTION`, without listing all of them in every message and table.
pub struct FunctionType;

impl SettingType for FunctionType {
    type Value = Function;

    fn accepts(&self) -> String {
        "a function's name, such as sin, sqr or exp".to_owned()
    }

    fn read(&self, literal: &Literal) -> Result<Function, ValueError> {
        FUNCTION.read(literal)
    }

    fn write(&self, function: &Function) -> Literal {
        FUNCTION.write(function)
    }

    fn turn(&self, function: &Function, sign: Sign) -> Option<Function> {
        FUNCTION.turn(function, sign)
    }

    fn words(&self) -> Vec<&'static str> {
        FUNCTION.words()
    }
}

pub struct SequenceType;

impl SettingType for SequenceType {
    type Value = RateSequence;

    fn accepts(&self) -> String {
        format!("1 to {} letters A and B", RateSequence::LONGEST)
    }

    fn read(&self, literal: &Literal) -> Result<RateSequence, ValueError> {
        literal.word()?.parse().map_err(|()| ValueError::Invalid)
    }

    fn write(&self, sequence: &RateSequence) -> Literal {
        Literal::text(sequence)
    }
}
