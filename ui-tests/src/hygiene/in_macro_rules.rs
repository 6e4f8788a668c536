//! Names, types, expressions and whole rules that pass through `macro_rules!`.

use devs_core::prelude::*;

macro_rules! server {
    ($visibility:vis $name:ident, $message:ty, $room:expr, $context:ty, { $($states:tt)* }, { $($rules:tt)* }) => {
        /// Holds a job for a while.
        #[atomic(states($($states)*), in(job: $message; $room), out(done: $message))]
        #[derive(Debug, Default)]
        $visibility struct $name {
            job: $message,
        }

        #[behavior]
        impl $name {
            $($rules)*

            #[external(Idle, job if self.job == 0 && cx.now() > 0.0 => Busy)]
            fn take(&mut self, cx: $context, job: $message) {
                self.job = job;
            }
        }
    };
}

server!(pub Server, u32, 1 + 1, Context<Self>, { Idle = INF, Busy = f64::from(self.job) }, {
    #[output(Busy if self.job > 0 => done)]
    fn emit(&self) -> u32 {
        self.job
    }

    #[internal(Busy => Idle)]
    fn finish();
});

macro_rules! shop {
    ($name:ident, $field:ident: $members:ty, $count:expr, $port:ident, $transfer:expr, $($couplings:tt)*) => {
        coupled! {
            /// Several servers.
            #[derive(Debug, Default)]
            pub struct $name { $field: $members, #[param] first: usize }
            in(job: u32);
            out(done: u32);
            for i in 0..$count { $field[i].$port.map($transfer) -> self.done; }
            $($couplings)*
        }
    };
}

shop!(Shop, servers: [Server; 3], 1 + 2, done, |job| job + 1, self.job -> servers[self.first].job;);

passes_through!(Shop::default(), 7 => 8);
