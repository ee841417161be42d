//! Columns of text ids from the Arrow C stream interface, read where they lie.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::types::{
    ArrowDictionaryKeyType, BinaryType, BinaryViewType, ByteArrayType, ByteViewType, Int8Type,
    Int16Type, Int32Type, Int64Type, LargeBinaryType, LargeUtf8Type, StringViewType, UInt8Type,
    UInt16Type, UInt32Type, UInt64Type, Utf8Type,
};
use arrow_array::{Array, ArrayRef, GenericByteArray, GenericByteViewArray, PrimitiveArray};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use trollsign_core::graph::ids::Id;
use trollsign_core::ingest::{Chunks, Coded, Dictionary, Names};
use trollsign_core::text::trim;

use crate::gateway::allocating;

/// An array of texts in one of Arrow's layouts.
struct Texts<Layout> {
    array: Layout,
    /// Whether they lose the padding that the text parser would trim.
    trims: bool,
}

impl<Layout> Texts<Layout> {
    #[inline(always)]
    fn id<'a>(&self, text: &'a [u8]) -> Id<'a> {
        Id::Text(if self.trims { trim(text) } else { text })
    }
}

impl<T: ByteArrayType> Names for Texts<GenericByteArray<T>> {
    #[inline(always)]
    fn name(&self, row: usize) -> Id<'_> {
        self.id(self.array.value(row).as_ref())
    }
}

impl<T: ByteViewType> Names for Texts<GenericByteViewArray<T>> {
    #[inline(always)]
    fn name(&self, row: usize) -> Id<'_> {
        self.id(self.array.value(row).as_ref())
    }
}

fn in_layout<Layout>(array: &dyn Array, trims: bool) -> Option<Box<dyn Names>>
where
    Layout: Clone + 'static,
    Texts<Layout>: Names,
{
    Some(Box::new(Texts { array: array.as_any().downcast_ref::<Layout>()?.clone(), trims }))
}

/// `None` unless the array holds texts, and no null.
fn texts(array: &dyn Array, trims: bool) -> Option<Box<dyn Names>> {
    let layouts = [
        in_layout::<GenericByteArray<Utf8Type>>,
        in_layout::<GenericByteArray<LargeUtf8Type>>,
        in_layout::<GenericByteArray<BinaryType>>,
        in_layout::<GenericByteArray<LargeBinaryType>>,
        in_layout::<GenericByteViewArray<StringViewType>>,
        in_layout::<GenericByteViewArray<BinaryViewType>>,
    ];
    layouts.iter().find_map(|layout| layout(array, trims)).filter(|_| array.null_count() == 0)
}

fn looked_up<Key>(keys: &PrimitiveArray<Key>, dictionary: &Arc<Dictionary>) -> Box<dyn Names>
where
    Key: ArrowDictionaryKeyType<Native: TryInto<usize>>,
{
    let keys = keys.values().clone();
    let key = move |row: usize| keys[row].try_into().unwrap_or(usize::MAX);
    Box::new(Coded { key, dictionary: dictionary.clone() })
}

fn with_keys<Key>(array: &dyn Array, dictionary: &Arc<Dictionary>) -> Option<Box<dyn Names>>
where
    Key: ArrowDictionaryKeyType<Native: TryInto<usize>>,
{
    Some(looked_up(array.as_dictionary_opt::<Key>()?.keys(), dictionary))
}

/// `None` if the array has a null.
fn coded(array: &dyn Array, dictionary: &Arc<Dictionary>) -> Option<Box<dyn Names>> {
    let kinds = [
        with_keys::<Int8Type>,
        with_keys::<Int16Type>,
        with_keys::<Int32Type>,
        with_keys::<Int64Type>,
        with_keys::<UInt8Type>,
        with_keys::<UInt16Type>,
        with_keys::<UInt32Type>,
        with_keys::<UInt64Type>,
    ];
    kinds.iter().find_map(|kind| kind(array, dictionary)).filter(|_| array.null_count() == 0)
}

/// `None` unless every array holds texts or their codes, and no null.
fn chunks_of(arrays: &[ArrayRef], trims: bool) -> PyResult<Option<Chunks>> {
    let (mut chunks, mut latest) = (Chunks::default(), None::<(&ArrayRef, Arc<Dictionary>)>);
    for array in arrays.iter().filter(|array| !array.is_empty()) {
        let chunk = if let Some(values) = array.as_any_dictionary_opt().map(|all| all.values()) {
            // Slices of one column share their dictionary, and so what is known of its values.
            latest = latest.filter(|(known, _)| known.to_data().ptr_eq(&values.to_data()));
            if let (None, Some(names)) = (&latest, texts(values, trims)) {
                let dictionary = allocating(|| Dictionary::new(names, values.len()))?;
                latest = Some((values, Arc::new(dictionary)));
            }
            latest.as_ref().and_then(|(_, dictionary)| coded(array, dictionary))
        } else {
            texts(array, trims)
        };
        let Some(chunk) = chunk else { return Ok(None) };
        chunks.push(chunk, array.len());
    }
    Ok(Some(chunks))
}

/// The arrays of a stream, or `None` if it fails or has a type that the crate does not know.
#[allow(unsafe_code)]
pub fn arrays_of(stream: &Bound<PyCapsule>) -> PyResult<Option<Vec<ArrayRef>>> {
    let pointer = stream.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name holds a valid, aligned `ArrowArrayStream`. The reader moves it
    // out and leaves a released one, which the capsule's destructor and any later reader accept.
    let reader = unsafe { ArrayStreamReader::from_raw(pointer.as_ptr().cast()) };
    Ok(reader.and_then(Iterator::collect).ok())
}

/// A column of text ids without nulls, to be given to one builder.
#[pyclass(frozen, module = "trollsign._core")]
pub struct ArrowIds(pub Chunks);

#[pymethods]
impl ArrowIds {
    /// The column in the capsule of `__arrow_c_stream__`, or `None` if it holds anything else.
    #[staticmethod]
    fn of(stream: &Bound<PyCapsule>, trims: bool) -> PyResult<Option<Self>> {
        let Some(arrays) = arrays_of(stream)? else { return Ok(None) };
        Ok(chunks_of(&arrays, trims)?.map(Self))
    }

    /// As `of`, for a stream of 32-bit positions in a stream of texts.
    #[staticmethod]
    fn coded(
        codes: &Bound<PyCapsule>,
        texts: &Bound<PyCapsule>,
        trims: bool,
    ) -> PyResult<Option<Self>> {
        let (Some(codes), Some(texts)) = (arrays_of(codes)?, Self::of(texts, trims)?) else {
            return Ok(None);
        };
        let n_texts = texts.0.n_rows();
        let dictionary = Arc::new(allocating(|| Dictionary::new(Box::new(texts.0), n_texts))?);
        let mut chunks = Chunks::default();
        for array in codes.iter().filter(|array| !array.is_empty()) {
            let keys = array.as_primitive_opt::<UInt32Type>().filter(|_| array.null_count() == 0);
            let Some(keys) = keys else { return Ok(None) };
            chunks.push(looked_up(keys, &dictionary), array.len());
        }
        Ok(Some(Self(chunks)))
    }

    fn __len__(&self) -> usize {
        self.0.n_rows()
    }
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<ArrowIds>()?;
    Ok(())
}
