//! An owned JSON value through ll1gen's actions.

use std::convert::Infallible;
use std::ops::Range;

use ll1gen_benches::json::{self, Terminal};
use peers::value::{self, Value};

pub fn value(text: &str) -> Option<Value> {
    json::evaluate(text, &mut Values).ok()
}

struct Values;

type Built<T = Value> = Result<T, Infallible>;
type Span = Range<usize>;

impl<'t> json::Actions<'t> for Values {
    type Error = Infallible;
    type Document = Value;
    type Value = Value;
    type Object = Vec<(String, Value)>;
    type Member = (String, Value);
    type Array = Vec<Value>;

    fn document(&mut self, value: Value, _: Span) -> Built {
        Ok(value)
    }

    fn value_object(&mut self, members: Self::Object, _: Span) -> Built {
        Ok(Value::Object(members))
    }

    fn value_array(&mut self, items: Self::Array, _: Span) -> Built {
        Ok(Value::Array(items))
    }

    fn value_string(&mut self, string: Terminal<'t>, _: Span) -> Built {
        Ok(Value::String(value::string(string.text())))
    }

    fn value_number(&mut self, number: Terminal<'t>, _: Span) -> Built {
        Ok(value::number(number.text()))
    }

    fn value_true(&mut self, _: Span) -> Built {
        Ok(Value::Bool(true))
    }

    fn value_false(&mut self, _: Span) -> Built {
        Ok(Value::Bool(false))
    }

    fn value_null(&mut self, _: Span) -> Built {
        Ok(Value::Null)
    }

    fn object(&mut self, members: Self::Object, _: Span) -> Built<Self::Object> {
        Ok(members)
    }

    fn member(&mut self, key: Terminal<'t>, value: Value, _: Span) -> Built<Self::Member> {
        Ok((value::string(key.text()), value))
    }

    fn array(&mut self, items: Self::Array, _: Span) -> Built<Self::Array> {
        Ok(items)
    }
}
