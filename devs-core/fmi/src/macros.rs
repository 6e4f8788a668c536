//! `fmu!`, which puts typed ports around a `Component`.

/// Declares an atomic model that runs an FMU.
///
/// ```
/// devs_fmi::fmu! {
///     /// A motor with its load.
///     pub struct Motor;
///     in(voltage: f64, load: f64 = "shaft.torque");
///     out(speed: f64 = "der(shaft.angle)", stalled: bool);
///     time = devs_core::Nanos;
/// }
/// ```
///
/// A port stands for the variable of its name, or of the name after `=`, and its type is a [`Value`](crate::Value).
/// `in`, `out` and `time` may each be left out. The model also has the output `log`, of [`Log`](crate::Log), and
/// watches its outputs. It is `Clone`, `Debug`, `Serialize` and `Deserialize`, and is made by
/// `Motor::new(&fmu, settings)`.
#[macro_export]
macro_rules! fmu {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident;
        $(in($($input:ident: $input_type:ty $(= $input_variable:literal)?),* $(,)?);)?
        $(out($($output:ident: $output_type:ty $(= $output_variable:literal)?),* $(,)?);)?
        $(time = $time:ty;)?
    ) => {
        $crate::__fmu! {
            $(#[$attribute])* $visibility $name,
            [$($($input: $input_type $(= $input_variable)?),*)?],
            [$($($output: $output_type $(= $output_variable)?),*)?],
            $($time,)? f64,
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __fmu {
    (
        $(#[$attribute:meta])* $visibility:vis $name:ident,
        [$($input:ident: $input_type:ty $(= $input_variable:literal)?),*],
        [$($output:ident: $output_type:ty $(= $output_variable:literal)?),*],
        $time:ty, $($default_time:ty,)?
    ) => {
        #[$crate::__private::devs_core::atomic(
            crate = $crate::__private::devs_core,
            states(Starting = 0, Reporting = 0, Stepping = _, Ended = INF),
            in($($input: $input_type),*),
            out($($output: $output_type,)* log: $crate::Log),
            watch($($output = self.0.watched(::core::stringify!($output))),*),
            time = $time,
        )]
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        $(#[$attribute])*
        $visibility struct $name($crate::__private::Component<$time>);

        const _: () = {
            use ::core::{result::Result, stringify};
            use $crate::__private::{devs_core, serde};

            const PORTS: &[$crate::__private::Port] = &[
                $($crate::__private::Port::new::<$input_type>(true, &[stringify!($input) $(, $input_variable)?]),)*
                $($crate::__private::Port::new::<$output_type>(false, &[stringify!($output) $(, $output_variable)?]),)*
            ];

            impl $name {
                /// A model that runs an instance of `fmu` of its own.
                ///
                /// # Errors
                /// If a port or a setting does not fit the FMU's description.
                pub fn new(fmu: &$crate::Fmu, settings: $crate::Settings) -> Result<Self, $crate::Error> {
                    $crate::__private::Component::new(stringify!($name), PORTS, fmu, settings).map(Self)
                }
            }

            impl devs_core::Behavior for $name {
                fn start_life(&mut self, _: devs_core::Context<Self>) -> devs_core::Next<Self> {
                    self.0.start_life()
                }

                fn end_life(&mut self, _: devs_core::Context<Self>) {
                    self.0.end_life();
                }

                fn output(&self, cx: devs_core::Context<Self>, out: &mut Self::Outputs) {
                    if self.0.is_reporting(cx) {
                        $(out.$output.extend(self.0.output::<$output_type>(stringify!($output)));)*
                        out.log.extend(self.0.log());
                    }
                }

                fn internal(&mut self, cx: devs_core::Context<Self>) -> devs_core::Next<Self> {
                    self.0.transition(cx, true)
                }

                fn external(
                    &mut self,
                    cx: devs_core::Context<Self>,
                    _input: &mut Self::Inputs,
                ) -> devs_core::Next<Self> {
                    $(self.0.hold(stringify!($input), _input.$input.drain().last());)*
                    self.0.transition(cx, false)
                }

                fn confluent(
                    &mut self,
                    cx: devs_core::Context<Self>,
                    _input: &mut Self::Inputs,
                ) -> devs_core::Next<Self> {
                    $(self.0.hold(stringify!($input), _input.$input.drain().last());)*
                    self.0.transition(cx, true)
                }
            }

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    self.0.save(serializer)
                }
            }

            impl<'de> serde::Deserialize<'de> for $name {
                fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    $crate::__private::Component::load(stringify!($name), PORTS, deserializer).map(Self)
                }
            }
        };
    };
}
