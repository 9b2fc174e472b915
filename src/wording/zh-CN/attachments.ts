import type { Words } from '../index.js';
import { count, size } from '../numbers.js';

export const attachments: Words['attachments'] = {
  tooMany: (name, most) => `无法添加“${name}”：每个问题最多附带 ${count(most)} 个文件。`,
  tooLarge: (name, bytes) => `“${name}”太大：单个文件最大 ${size(bytes)}。`,
  tooLargeTogether: (name, bytes) => `无法添加“${name}”：每个问题的文件合计最大 ${size(bytes)}。`,
  tooManyPixels: (name, most) => `“${name}”太大：图片的宽和高最多 ${count(most)} 像素。`,
  textTooLong: (name, bytes) => `“${name}”太长：文本文件最大 ${size(bytes)}。请只发送相关部分。`,
  foreign: (name) => `“${name}”不在 Discord 上，因此未下载。请在这里上传。`,
  gone: (name) => `“${name}”已不在 Discord 上，请重新上传。`,
  tooSlow: (name) => `“${name}”下载超时，请重试。`,
  unreachable: (name) => `无法从 Discord 下载“${name}”，请重试。`,
  empty: (name) => `“${name}”是空文件。`,
  pdf: (name) => `“${name}”是 PDF，无法读取。请发送其中的文字或截图。`,
  binary: (name) => `“${name}”既不是纯文本，也不是 PNG、JPEG、GIF 或 WebP 图片。`,
  otherEncoding: (name) => `无法读取“${name}”的编码（例如 GBK）。请另存为 UTF-8。`,
  cannotSee: (name, model) => `“${name}”是图片，而模型 ${model} 无法识图。请换一个模型，或去掉图片。`,
};
