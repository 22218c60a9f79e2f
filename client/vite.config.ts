import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'
import react from '@vitejs/plugin-react'
import { defineConfig, type Plugin } from 'vite'

/** Compresses once, at build time, so that the server only picks a file. */
function precompress(): Plugin {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 10 }
  return {
    name: 'precompress',
    async writeBundle({ dir = '' }, bundle) {
      const names = Object.keys(bundle).filter((name) => /\.(js|css|html|svg)$/.test(name))
      const compress = async (path: string): Promise<void> => {
        const bytes = await readFile(path)
        await writeFile(`${path}.br`, await promisify(brotliCompress)(bytes, { params }))
        await writeFile(`${path}.gz`, await promisify(gzip)(bytes, { level: 9 }))
      }
      await Promise.all(names.map((name) => compress(join(dir, name))))
    },
  }
}

const server = { target: 'http://127.0.0.1:3001', ws: true, changeOrigin: false }

export default defineConfig(({ command }) => ({
  base: command === 'build' ? '/-/' : '/',
  plugins: [react(), precompress()],
  build: {
    outDir: '../dist/page',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
  },
  clearScreen: false,
  server: {
    port: Number(process.env.PORT || 3000),
    strictPort: true,
    proxy: { '/api/': server, '/socket.io/': server },
    // By default Vite serves the whole project, and with it the data folder.
    fs: { allow: ['.', '../protocol', '../node_modules'] },
  },
}))
