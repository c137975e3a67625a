use crate::http::Runtime;
use futures::FutureExt;
use futures::future::LocalBoxFuture;
use gloo_timers::future::TimeoutFuture;
use js_sys::{Function, Object, Promise};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    /// A turn of the event loop without the 4 ms, or in a hidden tab the second, that browsers add to
    /// `setTimeout`. Not every host has it. Any function will do as the task.
    #[wasm_bindgen(catch, js_namespace = scheduler, js_name = postTask)]
    fn post_task(task: &Function) -> Result<Promise, JsValue>;
}

pub struct EventLoop;

impl Runtime for EventLoop {
    fn spawn(&self, task: LocalBoxFuture<'static, ()>) {
        wasm_bindgen_futures::spawn_local(task);
    }

    fn sleep(&self, milliseconds: f64) -> LocalBoxFuture<'static, ()> {
        if milliseconds == 0.0
            && let Ok(turn) = post_task(&Object::new().constructor())
        {
            return Box::pin(JsFuture::from(turn).map(drop));
        }
        // A longer delay overflows, and `setTimeout` then fires at once.
        Box::pin(TimeoutFuture::new(milliseconds.ceil().min(i32::MAX.into()) as u32))
    }

    fn now(&self) -> f64 {
        js_sys::Date::now()
    }

    fn memory_in_use(&self) -> usize {
        HEAP.0.load(Relaxed)
    }
}

/// Counts the bytes in use. The size of a WebAssembly memory says nothing, as it never shrinks.
struct Counting(AtomicUsize);

#[global_allocator]
static HEAP: Counting = Counting(AtomicUsize::new(0));

// SAFETY: every call goes to the system allocator with the same arguments.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.0.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        self.0.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.0.fetch_add(size.wrapping_sub(layout.size()), Relaxed);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
