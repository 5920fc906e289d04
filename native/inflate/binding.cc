#include "binding.h"

#include <memory>

#include "inflater.h"

namespace feastol::inflate {
namespace {

struct Stream {
  Inflater inflater;
  bool is_busy = false;
};

// Reads the arguments (input, bit, stop, output, written), and checks that no step can leave the two arrays.
Piece PieceOf(const Napi::CallbackInfo& info) {
  const auto bytes = [&info](size_t k) {
    if (!info[k].IsTypedArray() || info[k].As<Napi::TypedArray>().TypedArrayType() != napi_uint8_array)
      throw Napi::TypeError::New(info.Env(), "a Uint8Array was expected");
    return info[k].As<Napi::Uint8Array>();
  };
  const auto whole = [&info](size_t k) -> uint64_t { return info[k].As<Napi::Number>().Uint32Value(); };
  Napi::Uint8Array input = bytes(0), output = bytes(3);
  const uint64_t bit = whole(1), stop = whole(2), written = whole(4);
  if (8 * stop > UINT32_MAX || stop + kInputMargin > input.ByteLength() ||
      written + kOutputMargin > output.ByteLength())
    throw Napi::RangeError::New(info.Env(), "the piece to inflate is out of range");
  return {input.Data(),  static_cast<size_t>(bit),     static_cast<size_t>(stop),
          output.Data(), static_cast<size_t>(written), output.ByteLength()};
}

// Inflates a piece on one of libuv's threads, and keeps its arrays alive meanwhile.
class BackgroundPiece : public Napi::AsyncWorker {
 public:
  BackgroundPiece(const Napi::CallbackInfo& info, const Piece& piece, std::shared_ptr<Stream> stream)
      : AsyncWorker(info.Env(), "feastol"),
        piece_(piece),
        stream_(std::move(stream)),
        result_(info.Env()),
        input_(Napi::Persistent(info[0])),
        output_(Napi::Persistent(info[3])) {}

  Napi::Promise Promise() const { return result_.Promise(); }

 private:
  void Execute() override { status_ = stream_->inflater.Run(piece_); }

  void OnOK() override {
    stream_->is_busy = false;
    Napi::Object result = Napi::Object::New(Env());
    result.Set("status", static_cast<int>(status_));
    result.Set("bit", static_cast<double>(piece_.bit));
    result.Set("written", static_cast<double>(piece_.written));
    result_.Resolve(result);
  }

  Piece piece_;
  std::shared_ptr<Stream> stream_;
  Napi::Promise::Deferred result_;
  Napi::Reference<Napi::Value> input_, output_;
  Status status_ = Status::kInvalid;
};

}  // namespace

Napi::Value NewInflater(const Napi::CallbackInfo& info) {
  return Napi::Function::New(info.Env(), [stream = std::make_shared<Stream>()](const Napi::CallbackInfo& call) {
    if (stream->is_busy) throw Napi::Error::New(call.Env(), "the last piece is still being inflated");
    auto* background = new BackgroundPiece(call, PieceOf(call), stream);
    stream->is_busy = true;
    background->Queue();
    return Napi::Value(background->Promise());
  });
}

}  // namespace feastol::inflate
